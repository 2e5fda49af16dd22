\echo Use "ALTER EXTENSION byway UPDATE" to load this file. \quit

-- Queries, writers and workers all come to this table first, so none of them can deadlock with the
-- commands below.
LOCK TABLE byway._graph;

--
-- For upgrade scripts
--

-- Gives the released function "name" the definition of byway._draft(), and drops that.  The draft
-- has the same arguments and result, and may have more arguments, with defaults, after them.
--
-- Dropping the function would fail if a user's view calls it, and would lose its grants.  Renaming
-- it would leave such views on a function that every later version has to keep.  So it keeps its
-- OID.  A stored call has only the arguments that were written, and gets the others when it is
-- planned.
CREATE PROCEDURE byway._redefine(name name) LANGUAGE plpgsql SET search_path = pg_catalog AS $$
DECLARE
    released pg_proc := (SELECT p FROM pg_proc p WHERE oid = format('byway.%I', name)::regproc);
    draft pg_proc := (SELECT p FROM pg_proc p WHERE oid = 'byway._draft'::text::regproc);
BEGIN
    IF pg_get_function_result(draft.oid) <> pg_get_function_result(released.oid)
       OR byway._arguments(draft.oid, 'o') <> byway._arguments(released.oid, 'o')
       OR (byway._arguments(draft.oid, 'i'))[1:released.pronargs] <> byway._arguments(released.oid, 'i')
       OR draft.pronargs - draft.pronargdefaults > released.pronargs - released.pronargdefaults
    THEN
        RAISE invalid_function_definition USING
            MESSAGE = format('the new definition of byway.%s() would break calls of the old one', name);
    END IF;

    UPDATE pg_proc
    SET (pronargs, pronargdefaults, proargtypes, proallargtypes, proargmodes, proargnames,
         proargdefaults) =
        (draft.pronargs, draft.pronargdefaults, draft.proargtypes, draft.proallargtypes,
         draft.proargmodes, draft.proargnames, draft.proargdefaults)
    WHERE oid = released.oid;

    -- This brings the body and the properties, and records what they and the arguments depend on.
    EXECUTE regexp_replace(pg_get_functiondef(draft.oid), 'byway\._draft', format('byway.%I', name));
    DROP FUNCTION byway._draft;
END
$$;

-- The names and types of a function's input ("i") or output ("o") arguments
CREATE FUNCTION byway._arguments(function oid, direction "char") RETURNS text[]
LANGUAGE sql STABLE SET search_path = pg_catalog AS $$
    SELECT ARRAY(
        SELECT format('%s %s', name, type)
        FROM pg_proc, unnest(proargnames, coalesce(proallargtypes, proargtypes), proargmodes)
                      WITH ORDINALITY AS arguments (name, type, mode, position)
        WHERE oid = function AND (coalesce(mode, 'i') IN ('i', 'v')) = (direction = 'i')
        ORDER BY position)
$$;

-- Lets GRANT and REVOKE name a function by the arguments that an earlier release gave it.
CREATE FUNCTION byway._admit_signatures() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'byway_admit_signatures' LANGUAGE c;

CREATE EVENT TRIGGER byway_admit_signatures ON ddl_command_start
    WHEN TAG IN ('GRANT', 'REVOKE') EXECUTE FUNCTION byway._admit_signatures();
ALTER EVENT TRIGGER byway_admit_signatures ENABLE ALWAYS;

--
-- Parallel queries
--

-- Tells the executor which graphs a plan asks about.  byway._plan_query() does that too.
CREATE FUNCTION byway._plan_call(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'byway_plan_call' LANGUAGE c STRICT;

ALTER FUNCTION byway.cost SUPPORT byway._plan_call;
ALTER FUNCTION byway.explain SUPPORT byway._plan_call;

--
-- Rights.  pg_read_all_data and pg_write_all_data override privileges, but not row-level security.
--

-- These tables tell what is in users' tables.  Without a policy, nobody but their owner sees a row.
-- The definitions stay readable, for pg_dump.
ALTER TABLE byway._image ENABLE ROW LEVEL SECURITY;
ALTER TABLE byway._part ENABLE ROW LEVEL SECURITY;
ALTER TABLE byway._chunk ENABLE ROW LEVEL SECURITY, ALTER data SET STATISTICS 0;
ALTER TABLE byway._change ENABLE ROW LEVEL SECURITY, ALTER edges SET STATISTICS 0;
ALTER TABLE byway._job ENABLE ROW LEVEL SECURITY,
    ALTER error SET STATISTICS 0, ALTER error_detail SET STATISTICS 0;

-- Whoever could point a graph at a table of their own could read its indexes, and whoever could add
-- one could put triggers on any table.
CREATE FUNCTION byway._guard_definitions() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog AS $$
BEGIN
    IF NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('permission denied for table %s', TG_TABLE_NAME),
            HINT = 'Change graphs and indexes with the functions in schema byway.';
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER _guard BEFORE INSERT OR UPDATE OR DELETE ON byway._graph
    EXECUTE FUNCTION byway._guard_definitions();
CREATE TRIGGER _guard BEFORE INSERT OR UPDATE OR DELETE ON byway._index
    EXECUTE FUNCTION byway._guard_definitions();

-- A rewrite by ALTER TABLE hides all rows from older snapshots, and a crash empties an unlogged table.
-- A log that lacks entries would make outdated indexes pass for current.
CREATE FUNCTION byway._refuse_rewrite() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog AS $$
BEGIN
    IF EXISTS (SELECT FROM pg_class JOIN pg_namespace AS n ON n.oid = relnamespace
               WHERE pg_class.oid = pg_event_trigger_table_rewrite_oid()
                 AND nspname = 'byway' AND relname = '_change') THEN
        RAISE feature_not_supported USING
            MESSAGE = 'cannot rewrite the change log of byway with ALTER TABLE',
            HINT = 'VACUUM FULL and CLUSTER are safe.';
    END IF;
END
$$;

CREATE EVENT TRIGGER byway_refuse_rewrite ON table_rewrite EXECUTE FUNCTION byway._refuse_rewrite();
ALTER EVENT TRIGGER byway_refuse_rewrite ENABLE ALWAYS;

--
-- Turns
--

-- A graph has turns if "u_turns" is not null.  It need not have a table of rules.
ALTER TABLE byway._graph
    ADD u_turns text,
    ADD u_turn_cost float8,
    ADD turns byway._ref,
    ADD path_column byway._ref,
    ADD turn_cost_column byway._ref,
    ADD via_column byway._ref,
    ADD mandatory_column byway._ref;

ALTER TABLE byway._image ADD skipped_turns bigint;

CREATE FUNCTION byway.set_turns(
    graph text, turns regclass = NULL, u_turns text = 'dead_ends', u_turn_cost float8 = 0,
    path text = 'path', cost text = NULL, via text = NULL, mandatory text = NULL)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_set_turns' LANGUAGE c;
COMMENT ON FUNCTION byway.set_turns IS 'give a graph turn rules and a policy on U-turns';

CREATE FUNCTION byway.drop_turns(graph text)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_drop_turns' LANGUAGE c;
COMMENT ON FUNCTION byway.drop_turns IS 'let a graph''s routes turn anywhere again';

CREATE FUNCTION byway._draft(
    graph text, vids bigint[],
    method text = 'auto', missing_ok boolean = false, through boolean = false,
    OUT seq integer, OUT path_id integer, OUT path_seq integer,
    OUT start_vid bigint, OUT end_vid bigint, OUT node bigint, OUT edge bigint,
    OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_route_via' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000;
CALL byway._redefine('route_via');

CREATE FUNCTION byway._ref_table(byway._ref) RETURNS regclass
    AS 'MODULE_PATHNAME', 'byway_ref_table' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE VIEW byway.graphs WITH (security_barrier) AS
SELECT g.name COLLATE "default" AS graph, s.edges,
       stored.vertex_count, stored.edge_count, stored.skipped_rows,
       (SELECT pg_catalog.count(*) FROM byway._change c
        WHERE c.graph = g.id HAVING s.sees_all_rows) AS pending_changes,
       s.tracked, g.directed, g.when_stale, g.auto_refresh, stored.bytes, g.negative_costs,
       byway._ref_table(g.turns) AS turns, g.u_turns, g.u_turn_cost,
       CASE WHEN g.u_turns IS NOT NULL THEN stored.skipped_turns END AS skipped_turns
FROM byway._graph g
CROSS JOIN LATERAL byway._graph_status(g.id) s
LEFT JOIN LATERAL (
    SELECT * FROM byway._image i
    WHERE i.graph = g.id AND i.method = '' AND s.sees_all_rows
    ORDER BY i.epoch DESC LIMIT 1) stored ON true;

--
-- Lines
--

ALTER TABLE byway._graph ADD snappable_column byway._ref;

-- A graph's lines have images and a log of their own, under the negative of its id.
ALTER TABLE byway._image DROP CONSTRAINT _image_graph_fkey;
ALTER TABLE byway._part DROP CONSTRAINT _part_graph_fkey;
ALTER TABLE byway._change DROP CONSTRAINT _change_graph_fkey;

CREATE FUNCTION byway._admit_alteration() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'byway_admit_alteration' LANGUAGE c;

CREATE EVENT TRIGGER byway_admit_alteration ON ddl_command_start
    WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION byway._admit_alteration();
ALTER EVENT TRIGGER byway_admit_alteration ENABLE ALWAYS;
CREATE EVENT TRIGGER byway_follow_alteration ON ddl_command_end
    WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION byway._admit_alteration();
ALTER EVENT TRIGGER byway_follow_alteration ENABLE ALWAYS;

--
-- More than one route
--

CREATE FUNCTION byway.alternatives(
    graph text, start_vid bigint, end_vid bigint, k integer = 3,
    max_stretch float8 = 1.25, max_shared float8 = 0.8,
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT path_id integer, OUT path_seq integer, OUT start_vid bigint,
    OUT end_vid bigint, OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_alternatives' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 20000 ROWS 300;
COMMENT ON FUNCTION byway.alternatives IS 'a shortest path, and good ones that really differ from it';

CREATE FUNCTION byway.k_shortest(
    graph text, start_vid bigint, end_vid bigint, k integer,
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT path_id integer, OUT path_seq integer, OUT start_vid bigint,
    OUT end_vid bigint, OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_k_shortest' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 20000;
COMMENT ON FUNCTION byway.k_shortest IS 'the k cheapest paths without loops';

CREATE FUNCTION byway.tour(
    graph text, vids bigint[], round_trip boolean = true, keep_last boolean = false,
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT stop_no integer, OUT node bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_tour' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 100000 ROWS 20;
COMMENT ON FUNCTION byway.tour IS 'a good order in which to visit some vertices';

--
-- Components
--

CREATE FUNCTION byway.components(
    graph text, strong boolean = true, OUT node bigint, OUT component bigint, OUT size bigint)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_components' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 1000000 ROWS 100000;
COMMENT ON FUNCTION byway.components IS 'each vertex with its strongly or weakly connected component';

CREATE FUNCTION byway._is_island(graph text, min_edges integer, source bigint, target bigint)
RETURNS boolean
    AS 'MODULE_PATHNAME', 'byway_is_island' LANGUAGE c STABLE STRICT;

--
-- Making and checking a network
--

-- An id in a text column, as a graph reads it; NULL if it is none
CREATE FUNCTION byway._text_to_id(varchar) RETURNS bigint
    AS 'MODULE_PATHNAME', 'byway_text_to_id' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION byway.number_vertices(
    edges regclass, vertices text, source text = 'source', target text = 'target')
RETURNS regclass
    AS 'MODULE_PATHNAME', 'byway_number_vertices' LANGUAGE c;
COMMENT ON FUNCTION byway.number_vertices IS 'give numbers to vertices that have names or UUIDs';

CREATE FUNCTION byway.inspect(graph text)
RETURNS TABLE (finding text, count bigint, examples bigint[], advice text)
    AS 'MODULE_PATHNAME', 'byway_inspect' LANGUAGE c STABLE COST 10000000 ROWS 3;
COMMENT ON FUNCTION byway.inspect IS 'look for what makes routes missing or odd';
