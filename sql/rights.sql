-- A role learns through byway only what it could SELECT, and only an owner changes a graph.
\i sql/include/setup.sql

CREATE ROLE regress_owner;
CREATE ROLE regress_user;
GRANT CREATE ON SCHEMA regress TO regress_owner;
CREATE VIEW visible AS
SELECT (SELECT count(*) FROM byway.graphs) AS graphs,
       (SELECT count(*) FROM byway.indexes) AS indexes,
       EXISTS (TABLE byway.jobs) AS jobs;
GRANT SELECT ON visible TO PUBLIC;

-- Owning the table is all it takes, also for a build in the background.
SET ROLE regress_owner;
CREATE TABLE roads AS SELECT *, 'secret' AS note FROM ring();
SELECT byway.create_graph('g', 'roads', auto_refresh => false);
SELECT byway.create_index('g') AS job \gset
SELECT byway.wait('g');
SELECT method, cost FROM byway.explain('g', 1, 4);

-- A role without rights
SET ROLE regress_user;
TABLE visible;
SELECT * FROM byway.route('g', 1, 4); \echo :SQLSTATE
SELECT byway.cost('g', 1, 4, 'dijkstra'); \echo :SQLSTATE
SELECT * FROM byway.explain('g', 77, NULL); \echo :SQLSTATE
SELECT byway.wait('g'); \echo :SQLSTATE
SELECT * FROM byway.verify('g'); \echo :SQLSTATE

-- It takes all of the graph's columns, and no others.
SET ROLE regress_owner;
GRANT SELECT (id, source, target, cost) ON roads TO regress_user;
SET ROLE regress_user;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
SET ROLE regress_owner;
GRANT SELECT (reverse_cost) ON roads TO regress_user;
SET ROLE regress_user;
TABLE visible;
SELECT method, cost FROM byway.explain('g', 1, 4);
SELECT byway.wait('g');
SELECT * FROM byway.verify('g');

-- They are enough for reading a table that has changed.
BEGIN;
SET ROLE regress_owner;
UPDATE roads SET cost = 25 WHERE id = 5;
SET ROLE regress_user;
SELECT * FROM probe('g');
ROLLBACK;

-- A revoked right is gone at once, also for a prepared statement.
PREPARE trip AS SELECT byway.cost('g', 1, 4);
EXECUTE trip;
SET ROLE regress_owner;
REVOKE ALL ON roads FROM regress_user;
SET ROLE regress_user;
EXECUTE trip; \echo :SQLSTATE

-- A function can lend its owner's rights, but not to the rest of the statement.
SET ROLE regress_owner;
CREATE FUNCTION lent_cost() RETURNS float8 LANGUAGE sql STABLE SECURITY DEFINER
RETURN byway.cost('g', 1, 4);
SET ROLE regress_user;
SELECT lent_cost();
SELECT lent_cost(), byway.cost('g', 1, 4); \echo :SQLSTATE

-- A writer needs no rights in byway, and an error does not show it rows that it may not read.
SET ROLE regress_owner;
GRANT INSERT, UPDATE ON roads TO regress_user;
SET ROLE regress_user;
INSERT INTO roads VALUES (6, 1, 4, 24, -1);
UPDATE roads SET cost = 'NaN'; \echo :SQLSTATE
SELECT lent_cost();

-- No grant stands in for ownership.
SET ROLE regress_owner;
GRANT ALL ON roads TO regress_user;
SET ROLE regress_user;
SELECT byway.create_graph('mine', 'roads'); \echo :SQLSTATE
SELECT byway.alter_graph('g', when_stale => 'allow'); \echo :SQLSTATE
SELECT byway.drop_graph('g', missing_ok => true); \echo :SQLSTATE
SELECT byway.create_index('g'); \echo :SQLSTATE
SELECT byway.reindex('g'); \echo :SQLSTATE
SELECT byway.drop_index('g', 'ch'); \echo :SQLSTATE
SELECT byway.cancel(:job); \echo :SQLSTATE

-- The extension's own tables and settings are closed.
SELECT relname FROM pg_class
WHERE relnamespace = 'byway'::regnamespace AND relkind IN ('r', 'S', 'v')
  AND has_table_privilege(oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER')
ORDER BY relname;
SET byway.build_memory = '1GB'; \echo :SQLSTATE
SET byway.refresh_delay = 0; \echo :SQLSTATE

-- Reading a table takes USAGE on its schema too.
RESET ROLE;
BEGIN;
REVOKE USAGE ON SCHEMA regress FROM PUBLIC;
SET ROLE regress_user;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
ROLLBACK;

-- A graph changes hands with its table.
ALTER TABLE roads OWNER TO regress_user;
SET ROLE regress_owner;
SELECT byway.reindex('g'); \echo :SQLSTATE
SET ROLE regress_user;
SELECT count(*) AS jobs FROM byway.reindex('g');
SELECT byway.wait('g');
SELECT method, cost FROM byway.explain('g', 1, 4);
DROP TABLE roads;

\i sql/include/teardown.sql
DROP ROLE regress_owner, regress_user;
