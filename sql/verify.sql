-- verify, and what queries do about damage.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM tangle(20, 60);
SELECT byway.create_graph('g', 'roads', auto_refresh => false);

-- Sound without an index, and with all of them
SELECT * FROM byway.verify('g');
CALL create_indexes('g');
SELECT * FROM byway.verify('g');
SELECT * FROM byway.verify('g', samples => 0);

-- The order in which the table holds its rows makes no difference.
UPDATE roads SET cost = cost WHERE id % 2 = 0;
SELECT index_states('g');
SELECT * FROM byway.verify('g');

-- A stale index is sound too.
DELETE FROM roads WHERE id % 3 = 0;
SELECT * FROM byway.verify('g');

SELECT * FROM byway.verify('g', -1); \echo :SQLSTATE
SELECT * FROM byway.verify('g', NULL); \echo :SQLSTATE
SELECT * FROM byway.verify('nowhere'); \echo :SQLSTATE

-- A change that is missing from the log
DELETE FROM byway._change;
SELECT * FROM byway.verify('g');
CALL rebuild('g');
SELECT * FROM byway.verify('g');

-- A flipped bit, in an index and in the stored graph
CREATE PROCEDURE flip_bit(method text) LANGUAGE sql AS $$
    UPDATE byway._chunk SET data = with_flipped_bit(data)
    WHERE number = 0 AND part IN (SELECT id FROM byway._image WHERE method = $1)
$$;
CALL flip_bit('ch');
SELECT * FROM byway.verify('g');
CALL flip_bit('');
SELECT * FROM byway.verify('g');
CALL rebuild('g');
SELECT * FROM byway.verify('g');

-- An index that has lost its chunks.  Its new id hides its cache file, so queries notice too.
DELETE FROM byway._chunk WHERE part IN (SELECT id FROM byway._image WHERE method = 'ch');
UPDATE byway._image SET id = gen_random_uuid() WHERE method = 'ch';
SELECT * FROM byway.verify('g');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE
SELECT check_routes('g', '{dijkstra}');
CALL rebuild('g');
SELECT * FROM byway.verify('g');
SELECT check_routes('g');

\i sql/include/teardown.sql
