# Creating and dropping graphs and indexes while others use them.
#
# The only route takes every edge, so "cost" must always equal "in_table".

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 10), (2, 2, 3, 20);

    CREATE VIEW answer AS
    SELECT (SELECT sum(cost) FROM roads) AS in_table, cost, method = 'ch' AS by_index
    FROM byway.explain('g', 1, 3);
}

teardown { DROP TABLE IF EXISTS roads CASCADE; }

session owner
setup { SET client_min_messages = warning; }
step begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 'taken' AS snapshot; }
step create_graph { SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false); }
step create_index { SELECT FROM byway.create_index('g', background => false); }
step drop_graph { SELECT FROM byway.drop_graph('g'); }
step ask { TABLE answer; }
step write { UPDATE roads SET cost = cost + 100 WHERE id = 2; }
step commit { COMMIT; }

session other
setup { SET client_min_messages = warning; }
step o_begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step o_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 'taken' AS snapshot; }
step o_write { UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step o_create_graph { SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false); }
step o_create_index { SELECT FROM byway.create_index('g', background => false); }
step o_drop_graph { SELECT FROM byway.drop_graph('g'); }
step o_drop_index { SELECT FROM byway.drop_index('g', 'ch'); }
step o_drop_if_exists { SELECT FROM byway.drop_graph('g', missing_ok => true); }
step o_alter_graph { SELECT FROM byway.alter_graph('g', when_stale => 'allow'); }
step o_reindex { SELECT FROM byway.reindex('g'); }
step o_ask { TABLE answer; }
step o_disable { ALTER TABLE roads DISABLE TRIGGER USER; }
step o_commit { COMMIT; }

# create_graph and a writer wait for each other, so that no write goes unnoticed.
permutation o_begin o_write create_graph o_commit ask
permutation begin create_graph create_index o_write commit ask

# Under an old snapshot, create_graph fails if it would miss a write, and only then.
permutation begin_rr o_write create_graph commit
permutation begin_rr create_graph create_index commit ask

# A writer whose snapshot is older than the graph
permutation o_begin_rr create_graph create_index o_write o_commit ask

# The same graph or index, created twice at once
permutation begin create_graph o_create_graph commit ask
permutation create_graph begin create_index o_create_index commit ask

# A drop waits for a build in place, and other commands for a drop.
permutation create_graph begin create_index o_drop_graph commit ask
permutation create_graph begin drop_graph o_create_index commit
permutation create_graph create_index begin drop_graph o_drop_index commit
permutation create_graph begin drop_graph o_drop_graph commit
permutation create_graph begin drop_graph o_drop_if_exists commit
permutation create_graph begin drop_graph o_alter_graph commit
permutation create_graph begin drop_graph o_reindex commit

# They act on the graph that has the name by then.
permutation create_graph begin drop_graph o_create_index create_graph commit ask

# A snapshot that still sees a dropped graph must not miss its own writes, which nothing logs.
permutation create_graph create_index o_begin_rr drop_graph o_ask o_write o_ask o_commit

# The same holds if the triggers have been disabled since the snapshot was taken.
permutation create_graph create_index begin_rr o_disable write ask commit ask
