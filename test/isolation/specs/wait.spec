# byway.wait() in a transaction that is in the worker's way.  The deadlock detector cannot see that
# wait, so it has to be refused.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer, source integer, target integer, cost float8)
    PARTITION BY LIST (id);
    CREATE TABLE first PARTITION OF roads FOR VALUES IN (1);
    CREATE TABLE second (LIKE roads);
    INSERT INTO first VALUES (1, 1, 2, 10);
    INSERT INTO second VALUES (2, 1, 2, 5);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
}

teardown { DROP TABLE IF EXISTS roads, second; }

session waiter
setup { SET client_min_messages = warning; }
step read { BEGIN; SELECT count(*) FROM roads; }
step write_nothing { BEGIN; UPDATE roads SET cost = cost; }
step wait { SELECT byway.wait('g', '1 min'); }
step rollback { ROLLBACK; }
step ask { SELECT method, cost FROM byway.explain('g', 1, 2); }

session owner
step begin { BEGIN; }
step create_index { SELECT FROM byway.create_index('g'); }
step attach { ALTER TABLE roads ATTACH PARTITION second FOR VALUES IN (2); }
step commit { COMMIT; }

session migration
step alter { ALTER TABLE roads ADD name text; }

# A lock that holds up nobody is no obstacle.
permutation write_nothing create_index wait ask rollback

# The worker is queued behind an ALTER TABLE, and that behind the waiter.
permutation read begin create_index alter commit wait rollback wait ask

# The worker cannot put triggers on a new partition while the waiter may write.
permutation write_nothing attach create_index wait rollback wait ask
