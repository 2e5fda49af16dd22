-- Names stay names, whatever is in them, and the search path changes nothing.
\i sql/include/setup.sql

CREATE ROLE "regress_o'wner; --";
CREATE SCHEMA "s""; DROP TABLE canary; --" AUTHORIZATION "regress_o'wner; --";
CREATE SCHEMA regress_decoys AUTHORIZATION "regress_o'wner; --";
GRANT CREATE ON SCHEMA regress TO "regress_o'wner; --";
SET ROLE "regress_o'wner; --";
CREATE TABLE canary ();

\set graph 'g''); DROP TABLE canary; -- %s $1 \\ "'
\set view_graph 'v''); DROP TABLE canary; --'
\set roads '"s""; DROP TABLE canary; --"."t''.%I; $$"'
CREATE TABLE :roads ("select" bigint, "a""b" bigint, "a.b" bigint, "1); DROP TABLE canary; --" float8,
                     "%s %n" float8, "x'" real, "y\" real, " " real, "$1" real)
PARTITION BY LIST ("select");
CREATE TABLE "p""; DROP TABLE canary; --" PARTITION OF :roads DEFAULT;
INSERT INTO :roads SELECT *, source, source % 2, target, target % 2 FROM ring();
CREATE TABLE "tolls; --" ("id""" bigint, "toll'); --" float8);
CREATE VIEW "v""; DROP TABLE canary; --" AS
SELECT "select" AS id, "a""b" AS source, "a.b" AS target,
       "1); DROP TABLE canary; --" + coalesce("toll'); --", 0) AS cost
FROM :roads LEFT JOIN "tolls; --" ON "id""" = "select";

-- Whatever byway's own statements might name, there is something ahead of it that raises an error.
CREATE FUNCTION regress_decoys.trap() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'a decoy has run as %', current_user;
END
$$;
DO $$
DECLARE
    operator record;
    name text;
BEGIN
    FOR operator IN
        SELECT oprname, oprleft::regtype, oprright::regtype FROM pg_operator
        WHERE oprname IN ('=', '<>', '<', '>', '<=', '>=') AND oprnamespace = 'pg_catalog'::regnamespace
          AND ARRAY[oprleft, oprright]::regtype[] <@ '{integer, bigint, float8, text, uuid, boolean}'
    LOOP
        EXECUTE format('CREATE FUNCTION regress_decoys.%1$I(%2$s, %3$s) RETURNS boolean
                        RETURN regress_decoys.trap();
                        CREATE OPERATOR regress_decoys.%1$s
                        (FUNCTION = regress_decoys.%1$I, LEFTARG = %2$s, RIGHTARG = %3$s)',
                       operator.oprname, operator.oprleft, operator.oprright);
    END LOOP;
    FOREACH name IN ARRAY ARRAY['now()', 'clock_timestamp()', 'max(bigint)', '_log_change()',
                                'record_image_ne(a anyelement, b anyelement)'] LOOP
        EXECUTE format('CREATE FUNCTION regress_decoys.%s RETURNS boolean LANGUAGE sql
                        AS ''SELECT regress_decoys.trap()''', name);
    END LOOP;
    FOR name IN SELECT relname FROM pg_class
                WHERE relnamespace = 'byway'::regnamespace AND relkind = 'r' OR relname LIKE 't''.%'
    LOOP
        EXECUTE format('CREATE TEMPORARY VIEW %I AS SELECT regress_decoys.trap()', name);
    END LOOP;
END
$$;

-- Workers get this path too.
RESET ROLE;
ALTER DATABASE :"DBNAME" SET search_path = regress_decoys, pg_catalog;
SET ROLE "regress_o'wner; --";
SET search_path = pg_temp, regress_decoys, pg_catalog, regress;
\set VERBOSITY terse
SELECT 1 = 1;

SELECT byway.create_graph(:'graph', :'roads', 'select', 'a"b', 'a.b', '1); DROP TABLE canary; --',
                          '%s %n', coordinates => ARRAY['x''', 'y\', ' ', '$1'], auto_refresh => false);
SELECT byway.create_graph(:'view_graph', '"v""; DROP TABLE canary; --"', auto_refresh => false);
SELECT count(byway.create_index(:'graph', 'arcflags', '{"partition": "kdtree"}', background => false));
SELECT count(byway.create_index(:'graph', 'cch')), count(byway.create_index(:'view_graph'));
SELECT byway.wait(graph) FROM byway.graphs;
SELECT graph, edges, tracked, method, cost FROM byway.graphs, byway.explain(graph, 1, 4) ORDER BY 1;

-- The log, a reading of the table, and a refresh
UPDATE "p""; DROP TABLE canary; --" SET "1); DROP TABLE canary; --" = 7;
SELECT method, cost FROM byway.explain(:'graph', 1, 4);
INSERT INTO "tolls; --" VALUES (5, 1);
UPDATE "tolls; --" SET "toll'); --" = 2;
SELECT method, cost FROM byway.explain(:'view_graph', 1, 4);
SELECT byway.cost(:'graph', 1, 4, 'arcflags');
SELECT byway.alter_graph(graph, auto_refresh => true) FROM byway.graphs;
SELECT byway.wait(graph) FROM byway.graphs;
SELECT graph, method, state FROM byway.indexes ORDER BY 1, 2;
SELECT count(*) AS problems FROM byway.graphs, byway.verify(graph);

-- Messages quote names so that they can be pasted.
\set VERBOSITY default
SELECT byway.cost(:'graph', 1, 4, 'ch');
SELECT byway.cost(:'graph', 1, 4, 'ch''; DROP TABLE canary; --');
SELECT byway.create_graph('g', 'canary', id => 'id FROM canary; DROP TABLE canary; --');

SELECT byway.cancel(job) FROM byway.reindex(:'graph', 'cch') AS job;
SELECT byway.drop_index(:'graph', 'cch');
SELECT byway.drop_graph(:'graph');
DROP VIEW "v""; DROP TABLE canary; --";
SELECT count(*) AS graphs FROM byway.graphs;
SELECT count(*) AS canary_lives FROM canary;

RESET ROLE;
RESET search_path;
ALTER DATABASE :"DBNAME" RESET search_path;
DROP OWNED BY "regress_o'wner; --" CASCADE;
DROP ROLE "regress_o'wner; --";
\i sql/include/teardown.sql
