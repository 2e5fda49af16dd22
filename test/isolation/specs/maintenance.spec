# Maintenance of byway's own tables, beside writers and queries.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 10), (2, 2, 3, 10);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
    SELECT FROM byway.create_index('g', background => false);
}

teardown
{
    SET client_min_messages = warning;
    DROP TABLE roads;
}

session other
step hold_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM roads; }
step let_go { ROLLBACK; }

session user
setup { SET client_min_messages = warning; }
step begin { BEGIN; }
step ask { SELECT byway.cost('g', 1, 3); }
step write { UPDATE roads SET cost = 500 WHERE id = 1; }
step commit { COMMIT; }

session admin
step reindex_concurrently { REINDEX TABLE CONCURRENTLY byway._change; }
step reindex { REINDEX TABLE byway._change; }
step done { }

# The old snapshot keeps REINDEX between validating the new index and putting it in place.
permutation hold_snapshot reindex_concurrently write ask let_go done ask

# A transaction that has asked for a route can still write.
permutation begin ask reindex write ask commit ask
