\echo Use "CREATE EXTENSION byway" to load this file. \quit

-- Made here, so that it goes with the extension, and is not one that somebody else owns.
CREATE SCHEMA byway;
GRANT USAGE ON SCHEMA byway TO PUBLIC;

--
-- The catalog.  Only the extension's own functions read and write it; the C code knows the order
-- of its columns and the names of its indexes.  Names that start with "_" are no part of the
-- interface.  In a column "method", '' stands for the stored copy of the graph itself.
--

CREATE TYPE byway._ref;

CREATE FUNCTION byway._ref_in(pg_catalog.cstring) RETURNS byway._ref
    AS 'MODULE_PATHNAME', 'byway_ref_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION byway._ref_out(byway._ref) RETURNS pg_catalog.cstring
    AS 'MODULE_PATHNAME', 'byway_ref_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;

-- A table or one of its columns.  Like regclass it follows renames and is dumped by name, but
-- restoring it does not fail if the table was left out.
CREATE TYPE byway._ref (INPUT = byway._ref_in, OUTPUT = byway._ref_out, LIKE = pg_catalog.int8);

CREATE TABLE byway._graph (
    id serial CONSTRAINT _graph_by_id PRIMARY KEY,
    name text COLLATE "C" NOT NULL CONSTRAINT _graph_by_name UNIQUE,
    directed boolean NOT NULL,
    negative_costs boolean NOT NULL,
    when_stale text NOT NULL,
    auto_refresh boolean NOT NULL,
    edges byway._ref NOT NULL,
    id_column byway._ref NOT NULL,
    source_column byway._ref NOT NULL,
    target_column byway._ref NOT NULL,
    cost_column byway._ref NOT NULL,
    reverse_cost_column byway._ref,
    geom_column byway._ref,
    x1_column byway._ref,
    y1_column byway._ref,
    x2_column byway._ref,
    y2_column byway._ref
);

-- No foreign key, so that a parallel restore may fill this table first.
CREATE TABLE byway._index (
    graph integer,
    method text COLLATE "C",
    options jsonb NOT NULL,
    CONSTRAINT _index_by_graph PRIMARY KEY (graph, method)
);

SELECT pg_catalog.pg_extension_config_dump('byway._graph', '');
SELECT pg_catalog.pg_extension_config_dump('byway._graph_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('byway._index', '');

-- Each reading of the table starts an epoch.  An index belongs to the stored graph of its epoch.
-- An image's bytes are the part that has its id, followed by the part "topology" if it has any.
-- "system" identifies the cluster that read the table, which pg_upgrade replaces.
CREATE TABLE byway._image (
    id uuid CONSTRAINT _image_by_id PRIMARY KEY,
    graph integer NOT NULL REFERENCES byway._graph ON DELETE CASCADE,
    method text COLLATE "C" NOT NULL,
    epoch bigint NOT NULL,
    signature bigint NOT NULL,
    format integer NOT NULL,
    bytes bigint NOT NULL,
    read_at timestamptz NOT NULL,
    built_at timestamptz NOT NULL,
    build_time interval NOT NULL,
    vertex_count bigint NOT NULL,
    edge_count bigint NOT NULL,
    skipped_rows bigint NOT NULL,
    topology uuid NOT NULL,
    topology_bytes bigint NOT NULL,
    system bigint NOT NULL,
    CONSTRAINT _image_by_graph UNIQUE (graph, epoch, method)
);

CREATE TABLE byway._part (
    id uuid CONSTRAINT _part_by_id PRIMARY KEY,
    graph integer NOT NULL REFERENCES byway._graph ON DELETE CASCADE
);

-- "data" is packed, each chunk by itself.
CREATE TABLE byway._chunk (
    part uuid REFERENCES byway._part ON DELETE CASCADE,
    number integer,
    data bytea NOT NULL,
    CONSTRAINT _chunk_by_part PRIMARY KEY (part, number)
);
ALTER TABLE byway._chunk ALTER data SET STORAGE PLAIN;

-- "epoch" is that of the first reading that saw the change, and the largest bigint until then.
-- "edges" has the row that went, the one that came, or both.  It is NULL for a bulk change.
CREATE TABLE byway._change (
    graph integer REFERENCES byway._graph ON DELETE CASCADE,
    epoch bigint,
    xid bigint,
    number bigint,
    edges bytea,
    CONSTRAINT _change_by_graph PRIMARY KEY (graph, epoch, xid, number)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 500,
        vacuum_index_cleanup = on, vacuum_truncate = off);

-- "changes" and "signature" tell which state of the table the job was meant for.
-- "stored_graph" is the image that it is working from, which is kept while it runs.
CREATE TABLE byway._job (
    id bigserial CONSTRAINT _job_by_id PRIMARY KEY,
    graph integer NOT NULL REFERENCES byway._graph ON DELETE CASCADE,
    method text COLLATE "C" NOT NULL,
    state text NOT NULL DEFAULT 'queued',
    reread boolean NOT NULL,
    attempts integer NOT NULL DEFAULT 0,
    changes bigint NOT NULL,
    signature bigint NOT NULL,
    phase text,
    percent integer NOT NULL DEFAULT 0,
    pid integer,
    queued_at timestamptz NOT NULL DEFAULT pg_catalog.clock_timestamp(),
    started_at timestamptz,
    ended_at timestamptz,
    error_code text,
    error text,
    error_detail text,
    error_hint text,
    automatic boolean NOT NULL,
    stored_graph uuid,
    CONSTRAINT _job_by_graph UNIQUE (graph, id)
);

--
-- Triggers
--

CREATE FUNCTION byway._log_change() RETURNS trigger
    AS 'MODULE_PATHNAME', 'byway_log_change' LANGUAGE c;

CREATE FUNCTION byway._drop_orphans() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'byway_drop_orphans' LANGUAGE c;

CREATE EVENT TRIGGER byway_drop_orphans ON sql_drop EXECUTE FUNCTION byway._drop_orphans();
ALTER EVENT TRIGGER byway_drop_orphans ENABLE ALWAYS;

CREATE FUNCTION byway._drop_files() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'byway_drop_files' LANGUAGE c;

CREATE EVENT TRIGGER byway_drop_files ON ddl_command_start
    WHEN TAG IN ('DROP EXTENSION', 'DROP SCHEMA', 'DROP OWNED') EXECUTE FUNCTION byway._drop_files();
ALTER EVENT TRIGGER byway_drop_files ENABLE ALWAYS;

CREATE FUNCTION byway._admit_trigger() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'byway_admit_trigger' LANGUAGE c;

CREATE EVENT TRIGGER byway_admit_trigger ON ddl_command_start
    WHEN TAG IN ('CREATE TRIGGER') EXECUTE FUNCTION byway._admit_trigger();
ALTER EVENT TRIGGER byway_admit_trigger ENABLE ALWAYS;

CREATE FUNCTION byway._ignore_publisher() RETURNS trigger
    AS 'MODULE_PATHNAME', 'byway_ignore_publisher' LANGUAGE c;

DO $$
DECLARE
    own pg_catalog.regclass;
BEGIN
    FOR own IN
        SELECT oid FROM pg_catalog.pg_class
        WHERE relnamespace = 'byway'::pg_catalog.regnamespace AND relkind = 'r'
    LOOP
        EXECUTE pg_catalog.format(
            'CREATE TRIGGER _ignore_publisher BEFORE INSERT OR UPDATE OR DELETE ON %1$s
             FOR EACH ROW EXECUTE FUNCTION byway._ignore_publisher();
             ALTER TABLE %1$s ENABLE REPLICA TRIGGER _ignore_publisher', own);
    END LOOP;
END
$$;

--
-- Graphs
--

CREATE FUNCTION byway.create_graph(
    graph text, edges regclass,
    id text = NULL, source text = 'source', target text = 'target',
    cost text = 'cost', reverse_cost text = NULL,
    geom text = NULL, coordinates text[] = NULL,
    directed boolean = true, negative_costs boolean = false,
    when_stale text = 'exact', auto_refresh boolean = true)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_create_graph' LANGUAGE c;
COMMENT ON FUNCTION byway.create_graph IS 'name a table of edges and a choice of its columns';

CREATE FUNCTION byway.alter_graph(graph text, when_stale text = NULL, auto_refresh boolean = NULL)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_alter_graph' LANGUAGE c;
COMMENT ON FUNCTION byway.alter_graph IS 'change what a graph does when its table has changed';

CREATE FUNCTION byway.drop_graph(graph text, missing_ok boolean = false)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_drop_graph' LANGUAGE c;
COMMENT ON FUNCTION byway.drop_graph IS 'remove a graph and its indexes, but not its table';

--
-- Indexes and jobs
--

CREATE FUNCTION byway.create_index(
    graph text, method text = 'ch', options jsonb = '{}', background boolean = true)
RETURNS bigint
    AS 'MODULE_PATHNAME', 'byway_create_index' LANGUAGE c;
COMMENT ON FUNCTION byway.create_index IS 'define an index and return the job that builds it';

CREATE FUNCTION byway.reindex(graph text, method text = NULL, background boolean = true)
RETURNS SETOF bigint
    AS 'MODULE_PATHNAME', 'byway_reindex' LANGUAGE c ROWS 2;
COMMENT ON FUNCTION byway.reindex IS 'read the table again and rebuild one index or all';

CREATE FUNCTION byway.drop_index(graph text, method text, missing_ok boolean = false)
RETURNS void
    AS 'MODULE_PATHNAME', 'byway_drop_index' LANGUAGE c;
COMMENT ON FUNCTION byway.drop_index IS 'remove an index';

CREATE FUNCTION byway.wait(graph text, timeout interval = NULL)
RETURNS boolean
    AS 'MODULE_PATHNAME', 'byway_wait' LANGUAGE c;
COMMENT ON FUNCTION byway.wait IS 'wait for a graph''s builds; false on timeout';

CREATE FUNCTION byway.cancel(job bigint)
RETURNS boolean
    AS 'MODULE_PATHNAME', 'byway_cancel' LANGUAGE c STRICT;
COMMENT ON FUNCTION byway.cancel IS 'stop a job; false if it has ended already';

CREATE FUNCTION byway.verify(graph text, samples integer = 1000)
RETURNS TABLE (method text, problem text)
    AS 'MODULE_PATHNAME', 'byway_verify' LANGUAGE c ROWS 1;
COMMENT ON FUNCTION byway.verify IS 'check what is stored for a graph; no rows means it is sound';

--
-- Views.  These functions return no row for a graph that the caller may not read.
--

CREATE FUNCTION byway._graph_status(graph integer)
RETURNS TABLE (edges regclass, tracked boolean, sees_all_rows boolean)
    AS 'MODULE_PATHNAME', 'byway_graph_status' LANGUAGE c STABLE STRICT ROWS 1;

CREATE FUNCTION byway._index_status(graph integer)
RETURNS TABLE (method text, state text, image uuid)
    AS 'MODULE_PATHNAME', 'byway_index_status' LANGUAGE c STABLE STRICT ROWS 2;

CREATE VIEW byway.graphs WITH (security_barrier) AS
SELECT g.name COLLATE "default" AS graph, s.edges,
       stored.vertex_count, stored.edge_count, stored.skipped_rows,
       (SELECT pg_catalog.count(*) FROM byway._change c
        WHERE c.graph = g.id HAVING s.sees_all_rows) AS pending_changes,
       s.tracked, g.directed, g.when_stale, g.auto_refresh, stored.bytes, g.negative_costs
FROM byway._graph g
CROSS JOIN LATERAL byway._graph_status(g.id) s
LEFT JOIN LATERAL (
    SELECT * FROM byway._image i
    WHERE i.graph = g.id AND i.method = '' AND s.sees_all_rows
    ORDER BY i.epoch DESC LIMIT 1) stored ON true;
COMMENT ON VIEW byway.graphs IS 'the graphs that you may read';

CREATE VIEW byway.indexes WITH (security_barrier) AS
SELECT g.name COLLATE "default" AS graph, s.method, x.options, s.state,
       i.bytes, i.built_at, i.build_time
FROM byway._graph g
CROSS JOIN LATERAL byway._index_status(g.id) s
JOIN byway._index x ON x.graph = g.id AND x.method = s.method
LEFT JOIN byway._image i ON i.id = s.image;
COMMENT ON VIEW byway.indexes IS 'the indexes of the graphs that you may read';

CREATE VIEW byway.jobs WITH (security_barrier) AS
SELECT j.id AS job, g.name COLLATE "default" AS graph,
       NULLIF(j.method, '') COLLATE "default" AS method,
       j.state, j.phase, j.percent, j.pid,
       CASE WHEN s.sees_all_rows THEN j.error END AS error,
       j.queued_at, j.started_at, j.ended_at
FROM byway._graph g
CROSS JOIN LATERAL byway._graph_status(g.id) s
JOIN byway._job j ON j.graph = g.id;
COMMENT ON VIEW byway.jobs IS 'present and recent builds for the graphs that you may read';

--
-- Queries
--

-- Tells the planner how many rows to expect, and has it read them by a node of byway's own.
CREATE FUNCTION byway._plan_query(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'byway_plan_query' LANGUAGE c STRICT;

CREATE FUNCTION byway.route(
    graph text, start_vid bigint, end_vid bigint,
    method text = 'auto', missing_ok boolean = false, avoid bigint[] = NULL,
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_route' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 2000 ROWS 100;
COMMENT ON FUNCTION byway.route IS 'a shortest path, one row for each vertex';

CREATE FUNCTION byway.cost(
    graph text, start_vid bigint, end_vid bigint,
    method text = 'auto', missing_ok boolean = false, avoid bigint[] = NULL)
RETURNS float8
    AS 'MODULE_PATHNAME', 'byway_cost' LANGUAGE c STABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION byway.cost IS 'the cost of a shortest path; NULL if there is none';

CREATE FUNCTION byway.explain(
    graph text, start_vid bigint, end_vid bigint,
    method text = 'auto', missing_ok boolean = false, avoid bigint[] = NULL,
    OUT method text, OUT cost float8, OUT settled bigint, OUT relaxed bigint, OUT stale boolean)
RETURNS record
    AS 'MODULE_PATHNAME', 'byway_explain' LANGUAGE c STABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION byway.explain IS 'which method answers a query, and with how much work';

CREATE FUNCTION byway.search_space(
    graph text, start_vid bigint, end_vid bigint,
    method text = 'auto', missing_ok boolean = false, avoid bigint[] = NULL,
    OUT node bigint, OUT edge bigint, OUT forward boolean, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_search_space' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 2000;
COMMENT ON FUNCTION byway.search_space IS 'the vertices that a query settles';

CREATE FUNCTION byway.regions(
    graph text, method text = 'arcflags',
    OUT node bigint, OUT region integer, OUT subregion integer)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_regions' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 2000 ROWS 100000;
COMMENT ON FUNCTION byway.regions IS 'the region that an index has put each vertex in';

CREATE FUNCTION byway.routes(
    graph text, start_vids bigint[], end_vids bigint[],
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_routes' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000;
COMMENT ON FUNCTION byway.routes IS 'a shortest path from each start to each end';

CREATE FUNCTION byway.cost_matrix(
    graph text, start_vids bigint[], end_vids bigint[] = NULL,
    method text = 'auto', missing_ok boolean = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_cost_matrix' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000;
COMMENT ON FUNCTION byway.cost_matrix IS 'the cost from each start to each end';

CREATE FUNCTION byway.nearest(
    graph text, start_vid bigint, end_vids bigint[], k integer = 1,
    method text = 'auto', missing_ok boolean = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_nearest' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000 ROWS 5;
COMMENT ON FUNCTION byway.nearest IS 'the k ends that cost least to reach';

CREATE FUNCTION byway.route_via(
    graph text, vids bigint[],
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT path_id integer, OUT path_seq integer,
    OUT start_vid bigint, OUT end_vid bigint, OUT node bigint, OUT edge bigint,
    OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_route_via' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000;
COMMENT ON FUNCTION byway.route_via IS 'a shortest path through vertices in a given order';

CREATE FUNCTION byway.reachable(
    graph text, start_vids bigint[], max_cost float8 = 'Infinity', start_costs float8[] = NULL,
    inbound boolean = false, method text = 'auto', missing_ok boolean = false,
    OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_reachable' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000 ROWS 5000;
COMMENT ON FUNCTION byway.reachable IS 'the vertices within a cost, each from its nearest start';

CREATE FUNCTION byway.route_on_edges(
    graph text, start_edge bigint, start_fraction float8, end_edge bigint, end_fraction float8,
    method text = 'auto', missing_ok boolean = false,
    OUT seq integer, OUT path_seq integer, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_route_on_edges' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 5000 ROWS 100;
COMMENT ON FUNCTION byway.route_on_edges IS 'a shortest path between two points on edges';

--
-- For byway_postgis.  An edge is named by its id, source and target, since ids may repeat.  A
-- stretch runs from one fraction of it to another, and agg_cost is the cost at its beginning.
--

-- A shortest path, in order.  From a point to itself, that is one stretch of no length.
CREATE FUNCTION byway._stretches_between(
    graph text, start_edge bigint, start_source bigint, start_target bigint, start_fraction float8,
    end_edge bigint, end_source bigint, end_target bigint, end_fraction float8,
    OUT edge bigint, OUT source bigint, OUT target bigint,
    OUT from_fraction float8, OUT to_fraction float8, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_stretches_between' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 5000 ROWS 100;

-- All that can be entered within max_cost, each to its end, however much that costs.
CREATE FUNCTION byway._stretches_from(
    graph text, start_edge bigint, start_source bigint, start_target bigint, start_fraction float8,
    max_cost float8,
    OUT edge bigint, OUT source bigint, OUT target bigint,
    OUT from_fraction float8, OUT to_fraction float8, OUT cost float8, OUT agg_cost float8)
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_stretches_from' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000 ROWS 5000;

--
-- Rights, whatever default privileges the installing role has set
--

DO $$
DECLARE
    granted record;
BEGIN
    FOR granted IN
        SELECT DISTINCT c.oid::pg_catalog.regclass AS relation,
               CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::pg_catalog.regrole::text END AS grantee
        FROM pg_catalog.pg_class c, pg_catalog.aclexplode(c.relacl) a
        WHERE c.relnamespace = 'byway'::pg_catalog.regnamespace AND a.grantee <> c.relowner
    LOOP
        EXECUTE pg_catalog.format('REVOKE ALL ON %s FROM %s', granted.relation, granted.grantee);
    END LOOP;

    FOR granted IN
        SELECT CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::pg_catalog.regrole::text END AS grantee
        FROM pg_catalog.pg_namespace n, pg_catalog.aclexplode(n.nspacl) a
        WHERE n.nspname = 'byway' AND a.grantee <> n.nspowner AND a.privilege_type = 'CREATE'
    LOOP
        EXECUTE pg_catalog.format('REVOKE CREATE ON SCHEMA byway FROM %s', granted.grantee);
    END LOOP;
END
$$;

GRANT SELECT ON byway.graphs, byway.indexes, byway.jobs TO PUBLIC;
