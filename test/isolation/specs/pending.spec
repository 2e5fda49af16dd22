# What a connection has made of the log, while others write, commit out of order and rebuild.
#
# The only route takes every edge, so "cost" must always equal "in_table".

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 1), (2, 2, 3, 10), (3, 3, 4, 100), (4, 4, 5, 1000);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
    SELECT FROM byway.create_index('g', 'cch', background => false);

    CREATE VIEW answer AS
    SELECT (SELECT sum(cost) FROM roads) AS in_table, cost, method,
           (SELECT pending_changes FROM byway.graphs) AS pending
    FROM byway.explain('g', 1, 5);
}

teardown { DROP TABLE roads CASCADE; }

session reader
step r_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step r_ask { TABLE answer; }
step r_write { UPDATE roads SET cost = cost + 1000 WHERE id = 4; }
step r_commit { COMMIT; }

session writer
setup { SET byway.bulk_rows = 1; }
step w_begin { BEGIN; }
step w_write { UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step w_bulk { UPDATE roads SET cost = cost * 2 WHERE id <= 2; }
step w_ask { TABLE answer; }
step w_commit { COMMIT; }
step w_rollback { ROLLBACK; }

session other
step o_write { UPDATE roads SET cost = cost + 100 WHERE id = 3; }
step o_split { UPDATE roads SET target = 9 WHERE id = 3; INSERT INTO roads VALUES (5, 9, 4, 0.5); }
step o_rebuild { SELECT count(*) FROM byway.reindex('g', background => false); }

# A what-if is private, and gives way to what others commit meanwhile.
permutation w_begin w_write w_ask r_ask o_write w_ask w_rollback w_ask r_ask

# The entry that was logged first commits last, after a rebuild that could not see it.
permutation w_begin w_write o_write r_ask o_rebuild w_ask r_ask w_commit r_ask

# An old snapshot keeps the entries that a rebuild has deleted, and adds its own.
permutation o_split r_begin_rr r_ask w_write o_rebuild r_ask r_write r_ask r_commit r_ask

# A bulk entry replaces the entries of its own transaction only.
permutation o_write r_begin_rr r_write w_begin w_write w_bulk w_ask r_ask w_commit r_ask r_commit r_ask

# A rebuild by somebody else does not take an open bulk entry in, nor the writes behind it.
permutation w_begin w_bulk o_write o_rebuild w_ask w_write w_ask r_ask w_commit r_ask o_rebuild r_ask
