# A branch of tables that inherits again, while one deep inside it is being written to.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer, source integer, target integer, cost float8);
    CREATE TABLE ferries () INHERITS (roads);
    CREATE TABLE night_ferries () INHERITS (ferries);
    INSERT INTO roads VALUES (1, 1, 2, 10);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);
    ALTER TABLE ferries NO INHERIT roads;
}

teardown
{
    SET client_min_messages = warning;
    DROP TABLE roads CASCADE;
}

session writer
step write { BEGIN; INSERT INTO night_ferries VALUES (2, 1, 2, 1); }
step commit { COMMIT; }

session admin
step inherit
{
    ALTER TABLE ferries INHERIT roads;
    SELECT count(*) FROM byway.reindex('g', background => false);
}
step ask { SELECT byway.cost('g', 1, 2); }

permutation write inherit commit ask
