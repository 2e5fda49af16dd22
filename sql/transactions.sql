-- A query answers for the table as its own snapshot sees it.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');

-- A transaction sees its own writes, and a rollback makes the indexes current again.
BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT * FROM probe('g');
ROLLBACK;
SELECT * FROM probe('g');

-- Savepoints.  Different writes must not be mistaken for each other because there are as many.
BEGIN;
SAVEPOINT untouched;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
SAVEPOINT one_write;
UPDATE roads SET cost = 24 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
ROLLBACK TO one_write;
UPDATE roads SET cost = 23 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
ROLLBACK TO one_write;
SELECT byway.cost('g', 1, 4);
TRUNCATE roads;
SELECT byway.cost('g', 1, 4, missing_ok => true);
ROLLBACK TO untouched;
SELECT * FROM probe('g');
COMMIT;

-- A build includes the transaction's writes so far, and is undone with them.
BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5;
SAVEPOINT written;
CALL rebuild('g');
SELECT * FROM probe('g');
UPDATE roads SET cost = 24 WHERE id = 5;
SELECT * FROM probe('g');
ROLLBACK TO written;
SELECT * FROM probe('g');
ROLLBACK;
SELECT * FROM probe('g');

-- A cursor keeps the table as it was when it was opened, through writes and rebuilds.
BEGIN;
DECLARE oldest CURSOR FOR SELECT byway.cost('g', 1, 4 + 0 * n) FROM generate_series(1, 9) AS n;
FETCH oldest;
UPDATE roads SET cost = 25 WHERE id = 5;
DECLARE older CURSOR FOR SELECT byway.cost('g', 1, 4 + 0 * n) FROM generate_series(1, 9) AS n;
UPDATE roads SET cost = 24 WHERE id = 5;
FETCH oldest;
FETCH older;
SELECT byway.cost('g', 1, 4);
CALL rebuild('g');
FETCH oldest;
FETCH older;
SELECT byway.cost('g', 1, 4);
ROLLBACK;

-- All of that within one statement
CREATE FUNCTION write_and_undo() RETURNS TABLE (step text, answer float8) LANGUAGE plpgsql AS $$
DECLARE
    early CURSOR FOR SELECT byway.cost('g', 1, 4);
BEGIN
    OPEN early;
    RETURN QUERY SELECT 'before', byway.cost('g', 1, 4);
    BEGIN
        UPDATE roads SET cost = 25 WHERE id = 5;
        RETURN QUERY SELECT 'written', byway.cost('g', 1, 4);
        step := 'older cursor';
        FETCH early INTO answer;
        RETURN NEXT;
        RETURN QUERY SELECT 'still written', byway.cost('g', 1, 4);
        RAISE division_by_zero;
    EXCEPTION WHEN division_by_zero THEN
        RETURN QUERY SELECT 'undone', byway.cost('g', 1, 4);
    END;
END
$$;
SELECT * FROM write_and_undo();

-- A statement does not see its own writes.
BEGIN;
UPDATE roads SET cost = 1 RETURNING id, byway.cost('g', 1, 4);
WITH gone AS (DELETE FROM roads RETURNING id) SELECT count(*), byway.cost('g', 1, 4) FROM gone;
ROLLBACK;

-- So the indexes answer for every row that it writes.
BEGIN;
UPDATE roads SET cost = byway.cost('g', target, source, 'ch')
RETURNING id, cost, (byway.explain('g', 1, 4)).method = ANY (index_methods()) AS by_index;
SELECT * FROM probe('g');
ROLLBACK;

-- A volatile function sees the rows written so far, though no trigger has fired for them yet.
CREATE FUNCTION present_routes() RETURNS text LANGUAGE plpgsql VOLATILE AS $$
BEGIN
    RETURN (SELECT format('%s, %s', coalesce(cost::text, 'no route'), routes) FROM probe('g'));
END
$$;
BEGIN;
UPDATE roads SET cost = 1 WHERE id <= 3 RETURNING id, present_routes();
ROLLBACK;
BEGIN;
INSERT INTO roads VALUES (6, 1, 4, 20, -1), (7, 1, 4, 10, -1) RETURNING id, present_routes();
ROLLBACK;
BEGIN;
DELETE FROM roads WHERE id IN (2, 5) RETURNING id, present_routes();
ROLLBACK;

-- So do triggers, whether they fire before byway's or after them.
CREATE FUNCTION report() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE WARNING '% % % %: %', TG_NAME, TG_WHEN, TG_OP, TG_LEVEL, present_routes();
    RETURN coalesce(NEW, OLD);
END
$$;
BEGIN;
CREATE TRIGGER a_before BEFORE INSERT OR UPDATE OR DELETE ON roads
FOR EACH ROW EXECUTE FUNCTION report();
CREATE TRIGGER a_after AFTER INSERT OR UPDATE OR DELETE ON roads
FOR EACH ROW EXECUTE FUNCTION report();
CREATE TRIGGER z_after AFTER UPDATE ON roads FOR EACH ROW EXECUTE FUNCTION report();
CREATE TRIGGER a_statement AFTER UPDATE OR TRUNCATE ON roads EXECUTE FUNCTION report();
SAVEPOINT untouched;
UPDATE roads SET cost = 1 WHERE id <= 2;
ROLLBACK TO untouched;
DELETE FROM roads WHERE id = 2;
ROLLBACK TO untouched;
COPY roads FROM STDIN;
6	1	4	20	-1
7	1	4	10	-1
\.
ROLLBACK TO untouched;
TRUNCATE roads;
ROLLBACK;

-- That holds for a query that is planned as a parallel one too.
SELECT name AS force_parallel FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
CREATE FUNCTION parallel_cost() RETURNS SETOF float8 LANGUAGE plpgsql
SET :force_parallel = on AS $$
BEGIN
    RETURN QUERY SELECT byway.cost('g', 1, 4);
END
$$;
CREATE FUNCTION report_in_parallel() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE WARNING '%: %', TG_WHEN, (SELECT parallel_cost());
    RETURN NEW;
END
$$;
BEGIN;
CREATE TRIGGER a_before BEFORE UPDATE ON roads FOR EACH ROW EXECUTE FUNCTION report_in_parallel();
CREATE TRIGGER a_after AFTER UPDATE ON roads FOR EACH ROW EXECUTE FUNCTION report_in_parallel();
UPDATE roads SET cost = 1 WHERE id <= 2;
ROLLBACK;

-- The triggers for a cascaded write fire after those of the table that caused it.
BEGIN;
CREATE TABLE junctions (id bigint PRIMARY KEY);
INSERT INTO junctions SELECT generate_series(1, 4);
ALTER TABLE roads ADD FOREIGN KEY (source) REFERENCES junctions ON DELETE CASCADE;
CREATE TRIGGER on_junction AFTER DELETE ON junctions FOR EACH ROW EXECUTE FUNCTION report();
DELETE FROM junctions WHERE id = 2;
ROLLBACK;

-- A cursor that is opened during a write sees its rows, even if it is fetched after that has ended.
CREATE FUNCTION open_cursor(name refcursor) RETURNS refcursor LANGUAGE plpgsql VOLATILE AS $$
BEGIN
    OPEN name FOR SELECT (SELECT cost FROM roads WHERE id = 5) AS chord, byway.cost('g', 1, 4);
    RETURN name;
END
$$;
BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5 RETURNING open_cursor('midway');
UPDATE roads SET cost = 24 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
FETCH midway;
SELECT byway.cost('g', 1, 4);
ROLLBACK;

-- A deferred trigger that is pending does not keep queries from a current index.
BEGIN;
CREATE CONSTRAINT TRIGGER deferred AFTER UPDATE ON roads INITIALLY DEFERRED
FOR EACH ROW EXECUTE FUNCTION report();
UPDATE roads SET cost = cost WHERE id = 5;
SELECT * FROM probe('g');
ROLLBACK;

-- A build could not tell which of a running statement's writes it has seen.
\set VERBOSITY terse
UPDATE roads SET cost = 1 RETURNING byway.create_graph('other', 'roads'); \echo :SQLSTATE
CREATE FUNCTION rebuild_now() RETURNS void LANGUAGE plpgsql AS $$ BEGIN CALL rebuild('g'); END $$;
UPDATE roads SET cost = 1 RETURNING rebuild_now(); \echo :SQLSTATE
UPDATE roads SET cost = 1
RETURNING (SELECT count(*) FROM byway.reindex('g', background => id < 0)); \echo :SQLSTATE
SELECT * FROM probe('g');

\i sql/include/teardown.sql
