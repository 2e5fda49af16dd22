-- After any write, the next query is exact.  Each write here meets indexes that are current.
\i sql/include/setup.sql

CREATE TABLE roads (LIKE edge, name text, PRIMARY KEY (id));
INSERT INTO roads SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');
SELECT * FROM probe('g');

INSERT INTO roads VALUES (6, 1, 5, 14, -1), (7, 5, 4, 14, -1);
SELECT * FROM probe('g');
CALL rebuild('g');

DELETE FROM roads WHERE id = 7;
SELECT * FROM probe('g');
CALL rebuild('g');

COPY roads (id, source, target, cost) FROM STDIN;
7	5	4	13
\.
SELECT * FROM probe('g');
CALL rebuild('g');

-- Each column that the graph uses counts, also when it becomes NULL or stops being so.
UPDATE roads SET cost = 12 WHERE id = 7;
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE roads SET id = 8 WHERE id = 7;
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE roads SET source = 2 WHERE id = 8;
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE roads SET target = NULL WHERE id = 8;
SELECT * FROM probe('g');
CALL rebuild('g');

UPDATE roads SET reverse_cost = 21 WHERE id = 4;
SELECT * FROM probe('g');
CALL rebuild('g');

INSERT INTO roads VALUES (5, 1, 4, 20, -1) ON CONFLICT (id) DO UPDATE SET cost = excluded.cost;
SELECT * FROM probe('g');
CALL rebuild('g');

MERGE INTO roads USING (VALUES (4, NULL), (5, 40), (9, 7)) AS news (id, cost) ON roads.id = news.id
WHEN MATCHED AND news.cost IS NULL THEN DELETE
WHEN MATCHED THEN UPDATE SET cost = news.cost
WHEN NOT MATCHED THEN INSERT VALUES (news.id, 2, 4, news.cost);
SELECT * FROM probe('g');
CALL rebuild('g');

CREATE VIEW cheap_roads AS SELECT * FROM roads WHERE cost < 10;
UPDATE cheap_roads SET cost = 6;
SELECT * FROM probe('g');
CALL rebuild('g');

SET session_replication_role = replica;
UPDATE roads SET cost = 5 WHERE id = 9;
RESET session_replication_role;
SELECT * FROM probe('g');
CALL rebuild('g');

TRUNCATE roads;
SELECT * FROM probe('g');
CALL rebuild('g');

INSERT INTO roads SELECT * FROM ring();
SELECT * FROM probe('g');
CALL rebuild('g');

-- Writes that change nothing for the graph
UPDATE roads SET name = 'High Street';
UPDATE roads SET cost = cost, source = source;
UPDATE roads SET cost = 1 WHERE false;
DELETE FROM roads WHERE false;
INSERT INTO roads SELECT * FROM ring() ON CONFLICT DO NOTHING;
SELECT pending_changes FROM byway.graphs;
SELECT * FROM probe('g');

-- Logging a write leaves the writer's lastval() alone.
BEGIN;
CREATE SEQUENCE road_ids START 7000;
INSERT INTO roads VALUES (nextval('road_ids'), 1, 4, 1, -1);
UPDATE roads SET cost = 2 WHERE id = lastval();
SELECT lastval(), byway.cost('g', 1, 4);
TRUNCATE roads;
SELECT lastval();
ROLLBACK;

-- Of two graphs on one table, only the one that uses the column is affected.
ALTER TABLE roads ADD metres integer DEFAULT 100;
SELECT byway.create_graph('walk', 'roads', cost => 'metres', auto_refresh => false);
UPDATE roads SET metres = 70 WHERE id IN (4, 5);
SELECT graph, pending_changes, byway.cost(graph, 1, 4) FROM byway.graphs ORDER BY graph;
SELECT byway.drop_graph('walk');

-- A cost that another trigger sets, or that is generated, changes without being named.
CREATE FUNCTION price_by_name() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.cost := length(NEW.name);
    RETURN NEW;
END
$$;
CREATE TRIGGER price BEFORE UPDATE ON roads FOR EACH ROW EXECUTE FUNCTION price_by_name();
UPDATE roads SET name = 'Bypass' WHERE id = 5;
DROP TRIGGER price ON roads;
SELECT * FROM probe('g');
CALL rebuild('g');

ALTER TABLE roads ADD seconds float8 GENERATED ALWAYS AS (metres / 10) STORED;
SELECT byway.create_graph('bike', 'roads', cost => 'seconds', auto_refresh => false);
UPDATE roads SET metres = 20 WHERE id = 5;
SELECT byway.cost('bike', 1, 4);
SELECT byway.drop_graph('bike');

-- Writes that a foreign key makes
CREATE TABLE junctions (id bigint PRIMARY KEY);
INSERT INTO junctions SELECT generate_series(1, 4);
ALTER TABLE roads ADD CONSTRAINT starts FOREIGN KEY (source) REFERENCES junctions ON DELETE CASCADE;
DELETE FROM junctions WHERE id = 1;
SELECT * FROM probe('g');
CALL rebuild('g');
TRUNCATE junctions CASCADE;
SELECT * FROM probe('g');
CALL rebuild('g');
ALTER TABLE roads DROP CONSTRAINT starts;

-- One write after another, with no rebuild between them
INSERT INTO roads SELECT * FROM ring();
SELECT byway.cost('g', 1, 4);
UPDATE roads SET cost = 9 WHERE id = 1;
SELECT byway.cost('g', 1, 4);
DELETE FROM roads WHERE id IN (2, 3);
SELECT byway.cost('g', 1, 4);
SELECT byway.cost('g', 1, 3); \echo :SQLSTATE
CALL rebuild('g');

-- Large statements log only some of their rows, and all of them count.
INSERT INTO roads SELECT n, n, n + 1, 1, -1 FROM generate_series(100, 5099) AS n;
SELECT pending_changes BETWEEN 1 AND 1000 AS bounded, byway.cost('g', 100, 5100) FROM byway.graphs;
BEGIN;
UPDATE roads SET cost = 2 WHERE id >= 100;
SELECT byway.cost('g', 100, 5100);
UPDATE roads SET cost = 3 WHERE id = 5099;
SELECT byway.cost('g', 100, 5100);
COMMIT;
CALL rebuild('g');
SELECT vertex_count, edge_count, pending_changes FROM byway.graphs;
SELECT DISTINCT byway.cost('g', 100, 5100, method) FROM unnest(all_methods()) AS method;

\i sql/include/teardown.sql
