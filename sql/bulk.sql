-- A transaction that changes more than byway.bulk_rows rows leaves one entry in the log.
\i sql/include/setup.sql

-- A chain from 0 to 20, so that "cost" must always equal "in_table".
CREATE TABLE roads AS
SELECT id, id - 1 AS source, id AS target, 1::float8 AS cost, -1 AS reverse_cost
FROM generate_series(1, 20) AS id;
CALL create_graph_with('g', 'roads', '{cch}');
CREATE VIEW answer AS
SELECT (SELECT count(edges) FROM byway._change) AS row_entries,
       (SELECT count(*) FROM byway._change WHERE edges IS NULL) AS bulk_entries,
       (SELECT sum(cost) FROM roads) AS in_table, cost, method, reads_table
FROM ask('g', 0, 20);

SHOW byway.bulk_rows;
SET byway.bulk_rows = -1; \echo :SQLSTATE
SET byway.bulk_rows = 5;

-- Up to the limit, each row has an entry.  Rows that stay as they were do not count.
BEGIN;
UPDATE roads SET cost = CASE WHEN id <= 5 THEN 2 ELSE cost END;
TABLE answer;
ROLLBACK;

-- One statement.  A connection reads the table once, and customizes the index for itself.
UPDATE roads SET cost = 2;
TABLE answer;
TABLE answer;
SELECT pending_changes FROM byway.graphs;
SELECT check_routes('g', methods_without_index() || '{cch}');

-- Each transaction counts for itself.
UPDATE roads SET cost = 3 WHERE id = 1;
TABLE answer;
UPDATE roads SET cost = 4;
TABLE answer;
CALL rebuild('g');
TABLE answer;
UPDATE roads SET cost = 1 WHERE id <= 3;
UPDATE roads SET cost = 2 WHERE id <= 3;
TABLE answer;
UPDATE roads SET cost = 1;
CALL rebuild('g');

-- Many statements.  Writes behind the bulk entry leave no trace in the log, and count all the same.
BEGIN;
UPDATE roads SET cost = 2 WHERE id <= 3;
UPDATE roads SET cost = 2 WHERE id IN (4, 5);
TABLE answer;
UPDATE roads SET cost = 2 WHERE id = 6;
TABLE answer;
TABLE answer;
UPDATE roads SET cost = 2 WHERE id = 7;
TABLE answer;
DELETE FROM roads WHERE id = 8;
INSERT INTO roads VALUES (8, 7, 99, 1, -1), (21, 99, 8, 1, -1);
TABLE answer;
UPDATE roads SET cost = 5 WHERE id = 21;
COMMIT;
TABLE answer;

-- They are still checked.
BEGIN;
UPDATE roads SET cost = 3;
UPDATE roads SET cost = 'NaN' WHERE id = 1; \echo :SQLSTATE
ROLLBACK;

-- TRUNCATE is a bulk change, however few the rows.
CALL rebuild('g');
BEGIN;
UPDATE roads SET cost = 3 WHERE id = 1;
TRUNCATE roads;
INSERT INTO roads VALUES (1, 0, 20, 7, -1);
TABLE answer;
ROLLBACK;
TRUNCATE roads;
INSERT INTO roads SELECT id, id - 1, id, 1, -1 FROM generate_series(1, 20) AS id;
CALL rebuild('g');

-- Rolling a bulk entry back restores the entries that it replaced, and later rows are logged again.
BEGIN;
UPDATE roads SET cost = 2 WHERE id <= 2;
SAVEPOINT small;
UPDATE roads SET cost = 3;
TABLE answer;
ROLLBACK TO small;
TABLE answer;
UPDATE roads SET cost = 2 WHERE id = 3;
TABLE answer;

-- One that was released stays, also when later writes are rolled back.
UPDATE roads SET cost = 4;
RELEASE small;
SAVEPOINT large;
UPDATE roads SET cost = 5 WHERE id = 1;
TABLE answer;
ROLLBACK TO large;
TABLE answer;
UPDATE roads SET cost = 6 WHERE id = 1;
TABLE answer;
UPDATE roads SET cost = 7;
TABLE answer;
ROLLBACK;
TABLE answer;

-- Cursors from before the bulk entry, from after it, and from after a write behind it
CREATE VIEW costs AS SELECT byway.cost('g', 0, 20 + 0 * n) FROM generate_series(1, 9) AS n;
BEGIN;
UPDATE roads SET cost = 2 WHERE id = 1;
DECLARE at_21 CURSOR FOR TABLE costs;
UPDATE roads SET cost = 2;
DECLARE at_40 CURSOR FOR TABLE costs;
UPDATE roads SET cost = 3 WHERE id = 1;
DECLARE at_41 CURSOR FOR TABLE costs;
UPDATE roads SET cost = 4 WHERE id = 1;
FETCH at_21;
FETCH at_40;
FETCH at_41;
TABLE answer;
FETCH at_40;
CALL rebuild('g');
FETCH at_21;
FETCH at_41;
ROLLBACK;

-- A build in place takes the bulk entry in, so what follows needs entries of its own.
BEGIN;
UPDATE roads SET cost = 2;
SAVEPOINT unbuilt;
CALL rebuild('g');
TABLE answer;
UPDATE roads SET cost = 3 WHERE id = 1;
TABLE answer;
UPDATE roads SET cost = 4;
TABLE answer;
ROLLBACK TO unbuilt;
TABLE answer;
CALL rebuild('g');
UPDATE roads SET cost = 5 WHERE id = 1;
COMMIT;
TABLE answer;

-- A trigger's statement can make the bulk entry before the rows of the outer one are logged.
CREATE FUNCTION spread() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE roads SET cost = NEW.cost WHERE id > 2;
    RETURN NULL;
END
$$;
BEGIN;
CREATE TRIGGER a_spread AFTER UPDATE ON roads FOR EACH ROW WHEN (NEW.id = 1) EXECUTE FUNCTION spread();
UPDATE roads SET cost = 3 WHERE id <= 2;
TABLE answer;
ROLLBACK;

-- An index that is left behind keeps no entries from before a bulk change.
SELECT byway.create_index('g', 'ch', background => false) > 0 AS built;
UPDATE roads SET cost = 3 WHERE id <= 2;
SELECT count(*) FROM byway.reindex('g', 'cch', background => false);
TABLE answer;
UPDATE roads SET cost = 4;
UPDATE roads SET cost = 5;
SELECT count(*) FROM byway.reindex('g', 'cch', background => false);
TABLE answer;
SELECT method, state FROM byway.indexes ORDER BY method;

-- Without cch, the copy of the table is searched as it is.
SELECT byway.drop_index('g', 'cch');
UPDATE roads SET cost = 6;
TABLE answer;
TABLE answer;

\i sql/include/teardown.sql
