# Builds in place that race with writers and with each other.
#
# The only route takes every edge, so "cost" must always equal "in_table".

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 10), (2, 2, 3, 20);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
    SELECT FROM byway.create_index('g', background => false);

    CREATE VIEW answer AS
    SELECT (SELECT sum(cost) FROM roads) AS in_table, cost, method = 'ch' AS by_index
    FROM byway.explain('g', 1, 3);
}

teardown { DROP TABLE IF EXISTS roads CASCADE; }

session builder
step b_begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_ask { TABLE answer; }
step b_build { SELECT count(*) FROM byway.reindex('g', background => false); }
step b_commit { COMMIT; }
step b_rollback { ROLLBACK; }

session writer
step w_begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step w_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step w_write { UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step w_ask { TABLE answer; }
step w_commit { COMMIT; }
step w_rollback { ROLLBACK; }

session other
step o_write { UPDATE roads SET cost = cost + 100 WHERE id = 2; }
step o_build { SELECT count(*) FROM byway.reindex('g', background => false); }
step o_ask { TABLE answer; }

# A write that is open across a build does not hold it up, and makes it stale if it commits.
permutation w_begin w_write o_write b_build o_ask w_ask w_commit o_ask b_build o_ask
permutation w_begin w_write b_build w_rollback o_ask

# A build holds up no writer or reader, and knows what it has missed.
permutation o_write b_begin b_build w_write w_ask b_ask b_commit o_ask
permutation o_write b_begin b_build b_ask w_ask b_rollback o_ask

# A writer whose snapshot is older than the index
permutation w_begin_rr w_ask o_write b_build w_write w_ask o_ask w_commit o_ask

# A builder whose snapshot is older than a write
permutation b_begin_rr b_ask w_write b_build b_ask b_commit o_ask

# Two builds take turns.  Under an old snapshot the later one cannot go on.
permutation b_begin b_build w_write o_build b_commit o_ask
permutation b_begin_rr b_ask w_write o_build b_build b_rollback o_ask
