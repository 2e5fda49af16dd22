# A partition that comes while the table is being read, and goes again afterwards.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer, source integer, target integer, cost float8) PARTITION BY LIST (id);
    CREATE TABLE home PARTITION OF roads FOR VALUES IN (1);
    CREATE TABLE guest (LIKE roads);
    INSERT INTO roads VALUES (1, 1, 2, 10);
    INSERT INTO guest VALUES (2, 1, 2, 1);

    -- The planner calls this before it looks for the partitions.
    CREATE FUNCTION gate() RETURNS integer IMMUTABLE LANGUAGE plpgsql AS $$
    BEGIN
        PERFORM pg_advisory_xact_lock_shared(1);
        PERFORM FROM public.guest; -- a new lock, with which the session learns of DDL
        RETURN 0;
    END
    $$;
    CREATE VIEW gated AS SELECT * FROM roads WHERE source > gate();
    SELECT FROM byway.create_graph('g', 'gated', auto_refresh => false);
    SELECT FROM byway.create_index('g', background => false);
}

teardown
{
    SET client_min_messages = warning;
    DROP TABLE roads, guest CASCADE;
    DROP FUNCTION gate;
}

session reader
step build { SELECT count(*) FROM byway.reindex('g', background => false); }
step write { UPDATE roads SET cost = 20; }
step ask { SELECT byway.cost('g', 1, 2); }

session admin
step close_gate { SELECT pg_advisory_lock(1); }
step attach { ALTER TABLE roads ATTACH PARTITION guest FOR VALUES IN (2); }
step open_gate { SELECT pg_advisory_unlock(1); }
step detach { ALTER TABLE roads DETACH PARTITION guest; }

permutation close_gate build attach open_gate detach ask

# The same for a connection's own copy
permutation write close_gate ask attach open_gate detach ask
