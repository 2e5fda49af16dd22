-- Commands that change a graph's table rather than its rows.
\i sql/include/setup.sql

CREATE TABLE roads (LIKE edge, name text, x1 real, y1 real, x2 real, y2 real, PRIMARY KEY (id));
INSERT INTO roads SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');

-- Maintenance, and changes to columns that routes do not depend on
VACUUM (FREEZE, ANALYZE) roads;
REINDEX TABLE roads;
ALTER TABLE roads ADD toll boolean DEFAULT false, ALTER name TYPE varchar, DROP x1;
SELECT * FROM probe('g');

-- Whatever rewrites the table makes its indexes stale.
VACUUM FULL roads;
SELECT * FROM probe('g');
CALL rebuild('g');
CLUSTER roads USING roads_pkey;
SELECT * FROM probe('g');
CALL rebuild('g');
ALTER TABLE roads ADD lanes serial;
SELECT * FROM probe('g');

-- A refresh that finds the same graph keeps the images, and only gives them a new date.
CREATE TABLE old_images AS SELECT id FROM byway._image;
SELECT byway.alter_graph('g', auto_refresh => true);
SELECT byway.wait('g');
SELECT byway.alter_graph('g', auto_refresh => false);
SELECT * FROM probe('g');
SELECT count(*) AS new_images FROM byway._image WHERE id NOT IN (TABLE old_images);

-- A graph follows renames, even if another table or column takes the old name.
BEGIN;
CREATE SCHEMA regress_elsewhere;
ALTER TABLE roads RENAME cost TO price;
ALTER TABLE roads ADD cost float8 DEFAULT 1;
ALTER TABLE roads RENAME TO streets;
ALTER TABLE streets SET SCHEMA regress_elsewhere;
CREATE TABLE roads OF edge;
SELECT edges, tracked, index_states('g') FROM byway.graphs;
UPDATE regress_elsewhere.streets SET price = 25 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
CALL rebuild('g');
SELECT * FROM route_by_all('g', 1, 4);
ROLLBACK;

-- A column in use cannot be rewritten or dropped.  The details name triggers, which are numbered.
\set VERBOSITY terse
ALTER TABLE roads ALTER cost TYPE integer USING 1; \echo :SQLSTATE
ALTER TABLE roads DROP cost; \echo :SQLSTATE
\set VERBOSITY default

-- Dropping it by force leaves a graph that can only be dropped.
BEGIN;
ALTER TABLE roads DROP cost CASCADE;
SELECT tracked FROM byway.graphs;
INSERT INTO roads (id, source, target) VALUES (6, 1, 4);
SAVEPOINT broken;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
ROLLBACK TO broken;
SELECT byway.reindex('g'); \echo :SQLSTATE
ROLLBACK TO broken;
SELECT byway.drop_graph('g');
ROLLBACK;

-- While triggers are disabled, no index is trusted, however new.
ALTER TABLE roads DISABLE TRIGGER USER;
SELECT tracked FROM byway.graphs;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT * FROM probe('g');
CALL rebuild('g');
UPDATE roads SET cost = 24 WHERE id = 5;
SELECT * FROM probe('g');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE

-- Enabling them is not enough; a rebuild is.
ALTER TABLE roads ENABLE TRIGGER USER;
SELECT * FROM probe('g');
CALL rebuild('g');
SELECT tracked FROM byway.graphs;
SELECT * FROM probe('g');

-- That holds even if they are put back just as they were.
CREATE VIEW triggers AS SELECT tgname FROM pg_trigger WHERE tgrelid = 'roads'::regclass;
CREATE PROCEDURE for_each_trigger(command text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE (SELECT string_agg(format(command, tgname), ';') FROM triggers);
END
$$;
BEGIN;
ALTER TABLE roads DISABLE TRIGGER USER;
UPDATE roads SET cost = 23 WHERE id = 5;
CALL for_each_trigger('ALTER TABLE roads ENABLE ALWAYS TRIGGER %I');
COMMIT;
SELECT * FROM probe('g');
CALL rebuild('g');

-- Triggers that were dropped come back with a rebuild.
CALL for_each_trigger('DROP TRIGGER %I ON roads');
UPDATE roads SET cost = 22 WHERE id = 5;
SELECT tracked FROM byway.graphs;
SELECT * FROM probe('g');
CALL rebuild('g');
SELECT * FROM probe('g');

-- A trigger of the right name does not count if it calls another function.
CREATE FUNCTION do_nothing() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
SELECT tgname AS on_update FROM triggers WHERE tgname LIKE '%update' \gset
CREATE OR REPLACE TRIGGER :on_update AFTER UPDATE ON roads
FOR EACH ROW EXECUTE FUNCTION do_nothing();
ALTER TABLE roads ENABLE ALWAYS TRIGGER :on_update;
SELECT tracked FROM byway.graphs;
SELECT * FROM probe('g');
UPDATE roads SET cost = 21 WHERE id = 5;
SELECT * FROM probe('g');

-- A rebuild puts the right one back.
CALL rebuild('g');
SELECT * FROM probe('g');
UPDATE roads SET cost = 22 WHERE id = 5;
SELECT * FROM probe('g');
CALL rebuild('g');

-- A crash would empty an unlogged table without firing any trigger.
ALTER TABLE roads SET UNLOGGED;
SELECT tracked FROM byway.graphs;
SELECT * FROM probe('g');
ALTER TABLE roads SET LOGGED;
CALL rebuild('g');
SELECT * FROM probe('g');

\i sql/include/teardown.sql
