-- A role under row-level security is answered from its own rows, never from an index.
\i sql/include/setup.sql

CREATE ROLE regress_owner;
CREATE ROLE regress_tenant;
CREATE ROLE regress_auditor BYPASSRLS;
GRANT CREATE ON SCHEMA regress TO regress_owner;

SET ROLE regress_owner;
CREATE TABLE roads AS SELECT *, 0 AS clearance FROM ring();
INSERT INTO roads VALUES (6, 1, 5, 1, -1, 1), (7, 5, 4, 1, -1, 1);
GRANT SELECT, UPDATE ON roads TO PUBLIC;
CALL create_indexed_graph('g', 'roads');
SET regress.clearance = 0;
CREATE POLICY cleared ON roads USING (clearance <= current_setting('regress.clearance')::integer);

-- Security applies from the moment it is enabled.
SET ROLE regress_tenant;
SELECT * FROM probe('g');
SET ROLE regress_owner;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
SET ROLE regress_tenant;
SELECT * FROM probe('g');
SELECT byway.cost('g', 1, 5); \echo :SQLSTATE
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE
SELECT * FROM byway.verify('g'); \echo :SQLSTATE

-- The views do not tell how much is hidden.
SELECT graph, vertex_count, edge_count, skipped_rows, pending_changes, bytes FROM byway.graphs;
SELECT DISTINCT state, bytes, build_time FROM byway.indexes;

-- What a policy lets through can change with no write, even within a statement.
SELECT level, byway.cost('g', 1, 4 + 0 * length(set_config('regress.clearance', level, false)))
FROM unnest('{0, 1, 0}'::text[]) AS level;

-- So it can with a write to a column that the graph does not use.
BEGIN;
SET ROLE regress_owner;
UPDATE roads SET clearance = 1 WHERE id = 2;
SET ROLE regress_tenant;
SELECT * FROM probe('g');
ROLLBACK;

-- As with a SELECT, turning row_security off makes it an error.
SET row_security = off;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
RESET row_security;

-- The owner and a role with BYPASSRLS use the index.
SET ROLE regress_owner;
SELECT * FROM probe('g');
SET ROLE regress_auditor;
SELECT * FROM probe('g');

-- A copy of the changed table that was read for one role does not serve another.
BEGIN;
UPDATE roads SET cost = 9 WHERE id = 1;
SELECT byway.cost('g', 1, 4);
SET ROLE regress_tenant;
SELECT byway.cost('g', 1, 4);
SET ROLE regress_auditor;
SELECT byway.cost('g', 1, 4);

-- Nor does a stale index, whatever when_stale says.
SET ROLE regress_owner;
SELECT byway.alter_graph('g', when_stale => 'allow');
SET ROLE regress_tenant;
SELECT * FROM probe('g');
ROLLBACK;

-- An owner who is subject to policies still builds indexes of all rows.
SET ROLE regress_owner;
ALTER TABLE roads FORCE ROW LEVEL SECURITY;
CALL rebuild('g');
SELECT * FROM probe('g');
SET ROLE regress_auditor;
SELECT * FROM probe('g');
SET ROLE regress_owner;
SELECT count(*) > 0 AS queued FROM byway.reindex('g');
SELECT byway.wait('g');
SET ROLE regress_auditor;
SELECT * FROM probe('g');

-- The error of a job may be about a hidden row.
RESET ROLE;
ALTER TABLE roads DISABLE TRIGGER USER;
UPDATE roads SET cost = 'NaN' WHERE id = 7;
SELECT byway.reindex('g', 'ch') AS job \gset
SET ROLE regress_tenant;
SELECT byway.wait('g'); \echo :SQLSTATE
SELECT state, error FROM byway.jobs WHERE job = :job;
SELECT byway.cost('g', 1, 4);
SET ROLE regress_auditor;
SELECT state, error FROM byway.jobs WHERE job = :job;

\i sql/include/teardown.sql
DROP ROLE regress_owner, regress_tenant, regress_auditor;
