# An ALTER TABLE that rewrites the table, which then looks empty to older snapshots.  What they
# find must not reach anybody else.
#
# The only route takes every edge, so "cost" must equal "in_table" under any later snapshot.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 10), (2, 2, 3, 20);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
    SELECT FROM byway.create_index('g', background => false);

    CREATE VIEW answer AS
    SELECT (SELECT sum(cost) FROM roads) AS in_table, cost, method = 'ch' AS by_index
    FROM byway.explain('g', 1, 3, missing_ok => true);
}

teardown { DROP TABLE roads CASCADE; }

session reader
step r_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 'taken' AS snapshot; }
step r_ask { TABLE answer; }
step r_build { SELECT count(*) FROM byway.reindex('g', background => false); }
step r_cost { SELECT byway.cost('g', 1, 3); }
step r_verify { SELECT * FROM byway.verify('g'); }
step r_commit { COMMIT; }

session owner
step begin { BEGIN; }
# A bulk change, so that queries have to read the table
step write { SET byway.bulk_rows = 0; UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step rewrite { ALTER TABLE roads ADD lanes serial; }
step reload { TRUNCATE roads; INSERT INTO roads VALUES (1, 1, 2, 1), (2, 2, 3, 2); }
step ask { TABLE answer; }
step commit { COMMIT; }

# The empty copy that an old snapshot reads is not used after it.
permutation write r_begin_rr rewrite r_ask r_commit r_ask

# A copy from before the rewrite serves the old snapshot, and does not hide a later write.
permutation write r_ask r_begin_rr rewrite write r_ask r_commit r_ask

# An old snapshot keeps its index, but cannot build one.
permutation r_begin_rr rewrite r_ask r_build r_commit ask r_build ask

# In READ COMMITTED, a query that has waited for a rewrite or a reload finds the new rows.
permutation write begin rewrite r_cost commit
permutation write begin reload r_cost commit
permutation begin rewrite r_verify commit
