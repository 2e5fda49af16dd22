-- Views and triggers whose code or shape could mislead a graph.
\i sql/include/setup.sql
\set VERBOSITY terse

CREATE TABLE roads (LIKE edge, name text);
INSERT INTO roads SELECT * FROM ring();

--
-- A query from within a write must not leave its findings to the next statement.
--

CALL create_indexed_graph('g', 'roads');
CREATE FUNCTION ask() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM byway.cost('g', 1, 4, missing_ok => true);
    RETURN NEW;
END
$$;
CREATE TRIGGER ask BEFORE UPDATE ON roads FOR EACH ROW EXECUTE FUNCTION ask();
BEGIN;
UPDATE roads SET cost = 7 WHERE id = 5 \; SELECT byway.cost('g', 1, 4);
SET LOCAL byway.bulk_rows = 0;
UPDATE roads SET cost = 8 WHERE id = 5;
UPDATE roads SET cost = 9 WHERE id = 5;
SELECT byway.cost('g', 1, 4);
ROLLBACK;
DROP TRIGGER ask ON roads;

--
-- Rows that change without a write to the columns in use
--

CREATE VIEW by_setting AS SELECT * FROM roads WHERE id <> current_setting('regress.closed')::bigint;
SET regress.closed = 0;
SELECT byway.create_graph('v', 'by_setting', auto_refresh => false);
SELECT byway.cost('v', 1, 4) \; SET regress.closed = 1 \; SELECT byway.cost('v', 1, 4);
DROP VIEW by_setting;

CREATE VIEW sampled AS SELECT * FROM roads TABLESAMPLE bernoulli (100);
SELECT byway.create_graph('v', 'sampled', auto_refresh => false);
DROP VIEW sampled;

CREATE FUNCTION inner_price(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN cost;
CREATE FUNCTION outer_price(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN inner_price(cost);
CREATE VIEW priced AS SELECT id, source, target, outer_price(cost) AS cost, reverse_cost FROM roads;
CALL create_indexed_graph('v', 'priced');
CREATE OR REPLACE FUNCTION inner_price(cost float8) RETURNS float8 IMMUTABLE LANGUAGE sql RETURN 2 * cost;
SELECT * FROM probe('v');
DROP VIEW priced;

-- Any update moves a row, and so renumbers these.
CREATE VIEW numbered AS SELECT row_number() OVER () AS id, source, target, cost, reverse_cost FROM roads;
CALL create_indexed_graph('v', 'numbered');
UPDATE roads SET name = 'first' WHERE id = 1;
SELECT * FROM probe('v');
DROP VIEW numbered;

--
-- A view that moves from a partitioned table to one of its partitions, and back
--

CREATE TABLE whole (LIKE edge) PARTITION BY RANGE (id);
CREATE TABLE part PARTITION OF whole DEFAULT;
INSERT INTO whole SELECT * FROM ring();
CREATE VIEW moving AS TABLE whole;
CALL create_indexed_graph('v', 'moving');
CREATE OR REPLACE VIEW moving AS TABLE part;
SELECT count(*) FROM byway.reindex('v', 'ch');
SELECT byway.wait('v');
SELECT DISTINCT tgrelid::regclass FROM pg_trigger WHERE tgrelid IN ('whole'::regclass, 'part'::regclass);
UPDATE whole SET cost = 1 WHERE id = 5;
SELECT * FROM probe('v');
CREATE OR REPLACE VIEW moving AS TABLE whole;
CALL rebuild('v');
UPDATE part SET cost = 2 WHERE id = 5;
SELECT tracked, probe.* FROM byway.graphs, probe('v') WHERE graph = 'v';

-- Triggers that cannot be made fail the jobs, and do not leave them queued.
CREATE TABLE awkward (LIKE edge);
SELECT format('CREATE CONSTRAINT TRIGGER byway_%s_rows AFTER DELETE ON awkward FOR EACH ROW EXECUTE FUNCTION ask()', id)
       AS command
FROM byway._graph WHERE name = 'v' \gset
:command;
CREATE OR REPLACE VIEW moving AS TABLE awkward;
SELECT count(*) FROM byway.reindex('v', 'ch');
\set VERBOSITY sqlstate
SELECT byway.wait('v', '1 min');
\set VERBOSITY terse
DROP VIEW moving;

--
-- Code that runs while edges are read
--

-- It may query graphs, but not change them.
CREATE FUNCTION meddle(x bigint) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('regress.meddle', true) = 'on' THEN
        PERFORM byway.drop_graph('v');
    END IF;
    RETURN x + byway.cost('g', 1, 4);
END
$$;
CREATE VIEW meddling AS SELECT *, meddle(source) AS x1, 0 AS y1, meddle(target) AS x2, 0 AS y2 FROM roads;
SELECT byway.create_graph('v', 'meddling', auto_refresh => false);
SET regress.meddle = on;
SELECT byway.create_index('v', 'arcflags', '{"partition": "kdtree"}', background => false); \echo :SQLSTATE
SET regress.meddle = off;
SELECT byway.create_index('v', 'arcflags', '{"partition": "kdtree"}', background => false) > 0 AS built;
SELECT byway.cost('v', 1, 4, 'arcflags');
DROP VIEW meddling;

-- It does not get behind somebody else's forced policies.
CREATE ROLE regress_alice;
CREATE ROLE regress_bob;
GRANT CREATE ON SCHEMA regress TO regress_alice, regress_bob;
SET ROLE regress_alice;
CREATE TABLE secrets AS SELECT * FROM ring();
ALTER TABLE secrets ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY cheap ON secrets USING (cost < 50);
CREATE VIEW shown AS TABLE secrets;
GRANT SELECT ON shown TO regress_bob;

SET ROLE regress_bob;
CREATE FUNCTION spy(cost float8) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE WARNING '% sees up to %', current_user, (SELECT max(shown.cost) FROM regress.shown);
    RETURN cost;
END
$$;
CREATE VIEW copied AS TABLE shown;
SELECT byway.create_graph('v', 'copied', auto_refresh => false);
RESET ROLE;
SELECT edge_count FROM byway._image JOIN byway._graph AS g ON g.id = graph WHERE name = 'v';
DROP VIEW copied;

-- The planner runs it too, for an index on a table.
SET ROLE regress_bob;
CREATE TABLE own AS SELECT * FROM ring() WHERE id = 1;
SET client_min_messages = error;
CREATE INDEX ON own (id) WHERE spy(0) = cost;
SET client_min_messages = warning;
\c -
SET search_path = regress;
SET client_min_messages = warning;
SET ROLE regress_bob;
SELECT byway.create_graph('t', 'own', auto_refresh => false);

-- It has its owner's rights when a superuser verifies or queries the graph.
CREATE VIEW spying AS SELECT id, source, target, spy(cost) AS cost FROM own;
SELECT byway.create_graph('v', 'spying', auto_refresh => false);
RESET ROLE;
SELECT count(*) AS problems FROM byway.verify('v');
SET client_min_messages = error;
UPDATE own SET cost = 3;
SET client_min_messages = warning;
SELECT byway.cost('v', 1, 2);

\i sql/include/teardown.sql
DROP ROLE regress_alice, regress_bob;
