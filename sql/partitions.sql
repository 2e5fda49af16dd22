-- Partitioned and inherited tables.  Each change here meets indexes that are current.
\i sql/include/setup.sql

CREATE TABLE roads (LIKE edge) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF roads FOR VALUES FROM (0) TO (5);
CREATE TABLE high PARTITION OF roads FOR VALUES FROM (5) TO (10) PARTITION BY LIST (source);

-- This one has its columns in another order.
CREATE TABLE leaf (reverse_cost float8, cost float8, target bigint, source bigint, id bigint);
ALTER TABLE high ATTACH PARTITION leaf DEFAULT;
INSERT INTO roads SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');
SELECT * FROM probe('g');

-- Writes through the parent, and straight to a partition
UPDATE roads SET cost = 29 WHERE id = 5;
SELECT * FROM probe('g');
CALL rebuild('g');

INSERT INTO leaf (id, source, target, cost) VALUES (6, 1, 4, 28);
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE leaf SET cost = 'NaN' WHERE id = 6; \echo :SQLSTATE
UPDATE leaf SET cost = 27 WHERE id = 6;
SELECT * FROM probe('g');
CALL rebuild('g');

-- A volatile function sees a row that has been routed to a partition.
CREATE FUNCTION present_cost() RETURNS float8 LANGUAGE plpgsql VOLATILE AS $$
BEGIN
    RETURN (SELECT byway.cost('g', 1, 4));
END
$$;
BEGIN;
INSERT INTO roads VALUES (7, 1, 4, 2, -1), (0, 1, 4, 1, -1) RETURNING present_cost();
ROLLBACK;

-- A row that moves to another partition
UPDATE roads SET id = 0 WHERE id = 6;
SELECT * FROM probe('g');
CALL rebuild('g');

TRUNCATE low;
SELECT * FROM probe('g');
CALL rebuild('g');

-- Partitions that come and go with their rows
CREATE TABLE extra (LIKE edge);
INSERT INTO extra VALUES (10, 1, 4, 26, -1);
ALTER TABLE roads ATTACH PARTITION extra FOR VALUES FROM (10) TO (20);
SELECT * FROM probe('g');
CALL rebuild('g');
SELECT * FROM probe('g');

TRUNCATE extra;
SELECT * FROM probe('g');
CALL rebuild('g');

INSERT INTO extra VALUES (10, 1, 4, 25, -1);
CALL rebuild('g');
ALTER TABLE roads DETACH PARTITION extra;
SELECT * FROM probe('g');
CALL rebuild('g');

-- What has been detached is no longer followed.
UPDATE extra SET cost = 'NaN';
TRUNCATE extra;
SELECT * FROM probe('g');

-- A partition that was changed while it was away
ALTER TABLE high DETACH PARTITION leaf;
UPDATE leaf SET cost = 24;
ALTER TABLE high ATTACH PARTITION leaf DEFAULT;
SELECT * FROM probe('g');
CALL rebuild('g');

DROP TABLE leaf;
SELECT * FROM probe('g');
CALL rebuild('g');

-- A worker takes up a new partition by itself, whatever event triggers have to say.
CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'no % here', TG_TAG;
END
$$;
CREATE EVENT TRIGGER regress_refuse ON ddl_command_start
WHEN TAG IN ('CREATE TRIGGER', 'ALTER TABLE') EXECUTE FUNCTION refuse();
SELECT byway.alter_graph('g', auto_refresh => true);
CREATE TABLE newest PARTITION OF high DEFAULT;
INSERT INTO roads SELECT * FROM ring();
SELECT byway.wait('g', '3 min');
DROP EVENT TRIGGER regress_refuse;
SELECT tracked FROM byway.graphs;
SELECT * FROM probe('g');
SELECT byway.alter_graph('g', auto_refresh => false);

-- A graph on one partition sees the writes that come through the parent.
CALL create_indexed_graph('part', 'low');
UPDATE roads SET cost = 1 WHERE id = 1;
SELECT * FROM probe('part');
SELECT byway.drop_graph('part');

-- No trigger is left, not even on a former partition.
SELECT byway.drop_graph('g');
SELECT count(*) AS triggers FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
WHERE relnamespace = 'regress'::regnamespace;
DROP TABLE roads;

-- With inheritance, a graph has the rows that a SELECT has.
CREATE TABLE roads AS SELECT * FROM ring();
CREATE TABLE ferries (operator text) INHERITS (roads);
INSERT INTO ferries VALUES (6, 1, 4, 29, -1);
CALL create_indexed_graph('g', 'roads');
SELECT * FROM probe('g');

UPDATE ferries SET cost = 28;
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE roads SET cost = 27 WHERE id = 6;
SELECT * FROM probe('g');
CALL rebuild('g');

CREATE TABLE night_ferries () INHERITS (ferries);
INSERT INTO night_ferries VALUES (7, 1, 4, 26, -1);
SELECT * FROM probe('g');
CALL rebuild('g');

TRUNCATE night_ferries;
SELECT * FROM probe('g');
CALL rebuild('g');

ALTER TABLE ferries NO INHERIT roads;
SELECT * FROM probe('g');
CALL rebuild('g');

ALTER TABLE ferries INHERIT roads;
SELECT * FROM probe('g');
CALL rebuild('g');

-- A temporary child has rows for this session alone, so no index can serve.
CREATE TEMPORARY TABLE detours () INHERITS (roads);
INSERT INTO detours VALUES (8, 1, 4, 25, -1);
CALL rebuild('g');
SELECT * FROM probe('g');
DROP TABLE detours;
SELECT * FROM probe('g');

\i sql/include/teardown.sql
