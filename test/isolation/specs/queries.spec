# Queries that race with writers and rebuilds.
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

session reader
step r_begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step r_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step r_snapshot { SELECT count(*) FROM roads; }
step r_ask { TABLE answer; }
step r_declare { DECLARE later CURSOR FOR TABLE answer; }
step r_fetch { FETCH later; }
step r_commit { COMMIT; }

session writer
step w_begin { BEGIN; }
step w_write { UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step w_ask { TABLE answer; }
step w_commit { COMMIT; }
step w_rollback { ROLLBACK; }

session other
step o_write { UPDATE roads SET cost = cost + 100 WHERE id = 2; }
step o_rebuild { SELECT count(*) FROM byway.reindex('g', background => false); }
step o_drop_index { SELECT FROM byway.drop_index('g', 'ch'); }

# A write counts for others once it has committed, and never if it is rolled back.
permutation r_begin w_begin w_write w_ask r_ask w_commit r_ask o_rebuild r_ask r_commit
permutation w_begin w_write w_ask w_rollback r_ask w_ask

# An old snapshot keeps its index, through a write, a rebuild and a drop.
permutation r_begin_rr r_ask w_write r_ask o_rebuild r_ask o_drop_index r_ask r_commit r_ask

# It can also use that index for the first time when it has been replaced.
permutation r_begin_rr r_snapshot w_write o_rebuild o_write o_rebuild r_ask r_commit r_ask
permutation r_begin r_declare w_write o_rebuild r_ask r_fetch r_commit

# An old snapshot under which the index is stale does not take the newer one.
permutation w_write r_begin_rr r_snapshot o_write o_rebuild r_ask r_commit r_ask

# Writers do not wait for each other.  The change that was logged first commits last.
permutation w_begin w_write o_write r_ask w_ask w_commit r_ask
