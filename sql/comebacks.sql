-- Definitions that change and change back, while the rows do not.
\i sql/include/setup.sql

--
-- A partition or child that comes, takes a write, and goes
--

CREATE TABLE roads (LIKE edge) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF roads FOR VALUES FROM (0) TO (100);
INSERT INTO roads SELECT * FROM ring();
CALL create_graph_with('g', 'roads', '{ch, cch}');

-- Rows of the partitions that stay are followed one by one.
UPDATE roads SET cost = 40 WHERE id = 5;
SELECT * FROM ask('g', 1, 4);

CREATE TABLE dropped PARTITION OF roads FOR VALUES FROM (100) TO (200);
INSERT INTO roads VALUES (100, 1, 4, 1, -1);
DROP TABLE dropped;
SELECT tracked, probe.* FROM byway.graphs, probe('g');
SELECT byway.cost('g', 1, 4, 'cch');
CALL rebuild('g');

-- Within one transaction, and then through a worker's refresh
CREATE TABLE guest (LIKE edge);
SELECT byway.alter_graph('g', auto_refresh => true);
BEGIN;
ALTER TABLE roads ATTACH PARTITION guest FOR VALUES FROM (100) TO (200);
INSERT INTO roads VALUES (100, 1, 4, 1, -1);
SELECT byway.cost('g', 1, 4);
ALTER TABLE roads DETACH PARTITION guest;
SELECT byway.cost('g', 1, 4);
COMMIT;
SELECT byway.wait('g');
SELECT byway.cost('g', 1, 4), check_routes('g', '{ch, cch}');
SELECT byway.alter_graph('g', auto_refresh => false);

-- Archiving: a row moves to a new partition, which is then detached.
CREATE TABLE archive PARTITION OF roads FOR VALUES FROM (1000) TO (2000);
UPDATE roads SET id = 1002 WHERE id = 2;
ALTER TABLE roads DETACH PARTITION archive;
SELECT * FROM probe('g');
CALL rebuild('g');

-- One index is rebuilt while the partition is there.  The other finds its old signature again.
ALTER TABLE roads ATTACH PARTITION archive FOR VALUES FROM (1000) TO (2000);
SELECT count(*) FROM byway.reindex('g', 'ch', background => false);
INSERT INTO roads VALUES (1003, 1, 4, 2, -1);
SELECT count(*) FROM byway.reindex('g', 'ch', background => false);
ALTER TABLE roads DETACH PARTITION archive CONCURRENTLY;
SELECT * FROM probe('g');
DROP TABLE roads, archive, guest;

-- A former child still has its triggers when it inherits again.
CREATE TABLE roads AS SELECT * FROM ring();
CREATE TABLE ferries () INHERITS (roads);
CALL create_graph_with('g', 'roads', '{ch, cch}');
ALTER TABLE ferries NO INHERIT roads;
CALL rebuild('g');
ALTER TABLE ferries INHERIT roads;
INSERT INTO ferries VALUES (6, 1, 4, 1, -1);
ALTER TABLE ferries NO INHERIT roads;
SELECT * FROM probe('g');
DROP TABLE ferries;
CALL rebuild('g');

--
-- Logged and unlogged, and triggers off and on
--

ALTER TABLE roads SET UNLOGGED;
UPDATE roads SET cost = 29 WHERE id = 5;
ALTER TABLE roads SET LOGGED;
SELECT * FROM probe('g');
SELECT byway.drop_graph('g');

-- Compacting the catalog moves a trigger's row to where its first version was.
VACUUM FULL pg_trigger;
BEGIN;
CALL create_graph_with('g', 'roads', '{ch}');
ALTER TABLE roads DISABLE TRIGGER USER;
UPDATE roads SET cost = 28 WHERE id = 5;
SELECT string_agg(format('ALTER TABLE roads ENABLE ALWAYS TRIGGER %I', tgname), ';' ORDER BY oid)
       AS commands
FROM pg_trigger WHERE tgrelid = 'roads'::regclass \gset
:commands;
COMMIT;
VACUUM FULL pg_trigger;
SELECT * FROM probe('g');
SELECT byway.drop_graph('g');

--
-- Views
--

-- While it is replaced, a write to its table is not logged.
CREATE TABLE spare AS TABLE roads;
CREATE VIEW shown AS TABLE roads;
CALL create_graph_with('v', 'shown', '{ch}');
CREATE OR REPLACE VIEW shown AS TABLE spare;
UPDATE roads SET cost = 27 WHERE id = 5;
CREATE OR REPLACE VIEW shown AS TABLE roads;
SELECT * FROM probe('v');
DROP VIEW shown;

-- A table that was read for its ids alone comes to be read for its costs too, through a parent.
CREATE TABLE closed (LIKE edge);
INSERT INTO closed VALUES (6, 1, 4, 26, -1);
CREATE VIEW shown AS SELECT * FROM roads WHERE -id NOT IN (SELECT id FROM closed);
CALL create_graph_with('v', 'shown', '{ch}');
ALTER TABLE closed INHERIT roads;
CALL rebuild('v');
UPDATE closed SET cost = 25;
SELECT tracked, probe.* FROM byway.graphs, probe('v');
DROP TABLE closed CASCADE;

-- Functions that are reached only through bodies that are strings
CREATE FUNCTION "Toll rate"(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql AS 'SELECT cost';
CREATE FUNCTION toll(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql AS $$
    -- A stray " does no harm.
    SELECT regress."Toll rate"(cost)
$$;
CREATE FUNCTION price(cost float8) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN regress.TOLL (cost);
END
$$;
CREATE VIEW priced AS SELECT id, source, target, price(cost) AS cost, reverse_cost FROM roads;
CALL create_graph_with('v', 'priced', '{ch}');
CREATE OR REPLACE FUNCTION "Toll rate"(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql
AS 'SELECT 2 * cost';
SELECT * FROM probe('v');

-- The same through an operator
CREATE FUNCTION product(a float8, b float8) RETURNS float8 IMMUTABLE RETURN a * b;
CREATE OPERATOR *** (LEFTARG = float8, RIGHTARG = float8, FUNCTION = product);
CREATE OR REPLACE FUNCTION "Toll rate"(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql
AS 'SELECT cost OPERATOR(regress.***) 1::float8';
SELECT FROM byway.reindex('v', background => false);
CREATE OR REPLACE FUNCTION product(a float8, b float8) RETURNS float8 IMMUTABLE RETURN 3 * a * b;
SELECT * FROM probe('v');
DROP VIEW priced;

-- A function of a whole row, whose columns change with no write
ALTER TABLE spare ADD factor float8 DEFAULT 1, ADD night_factor float8 DEFAULT 3;
CREATE FUNCTION weighted(road spare) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN road.cost * (to_jsonb(road) ->> 'factor')::float8;
END
$$;
CREATE VIEW weighed AS SELECT id, source, target, weighted(spare) AS cost, reverse_cost FROM spare;
CALL create_graph_with('v', 'weighed', '{ch}');
ALTER TABLE spare DROP factor, ADD factor float8 DEFAULT 2;
SELECT * FROM probe('v');
CALL rebuild('v');
ALTER TABLE spare RENAME factor TO day_factor;
ALTER TABLE spare RENAME night_factor TO factor;
SELECT * FROM probe('v');

\i sql/include/teardown.sql
