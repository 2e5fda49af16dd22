-- Table 4 of Schütz (2004): each partition on one or two levels, in one or two directions.

CREATE PROCEDURE pg_temp.try(name text, partition text, regions integer, subregions integer,
                             directions integer, published text = NULL)
LANGUAGE plpgsql AS $$
BEGIN
    CALL bench.try_index(
        format('%s %s, %s bits', name, concat_ws('+', regions, nullif(subregions, 0)),
               directions * (regions + subregions)),
        'arcflags',
        jsonb_build_object('partition', partition, 'regions', regions, 'subregions', subregions,
                           'bidirectional', directions = 2),
        published);
END
$$;

CALL bench.begin_trials(1000);

CALL pg_temp.try('Grid', 'grid', 81, 0, 1, 'worse than KdTree');
CALL pg_temp.try('KdTree', 'kdtree', 64, 0, 1);
CALL pg_temp.try('METIS', 'metis', 80, 0, 1);

\set gain '''2x better than one level'''
CALL pg_temp.try('2LevelGrid', 'grid', 64, 16, 1, :gain);
CALL pg_temp.try('2LevelKd', 'kdtree', 64, 16, 1, :gain);
CALL pg_temp.try('2LevelMETIS', 'metis', 72, 8, 1, :gain);

-- He has 7 x 7 cells forward and 6 x 6 backward. Here both directions share a partition, of 6 x 7.
CALL pg_temp.try('BiGrid', 'grid', 42, 0, 2, 'close to the best');
CALL pg_temp.try('BiKd', 'kdtree', 32, 0, 2, 'the best, with BiMETIS');
CALL pg_temp.try('BiMETIS', 'metis', 40, 0, 2, 'the best, with BiKd');

\set gain '''little better than one level'''
CALL pg_temp.try('Bi2LevelGrid', 'grid', 36, 4, 2, :gain);
CALL pg_temp.try('Bi2LevelKd', 'kdtree', 32, 8, 2, :gain);

-- Not in the table, but he states figures for these, in sections 2.2, 4.1 and 4.2.
CALL pg_temp.try('Grid', 'grid', 100, 0, 1, 'over 25x fewer, 34x faster');
CALL pg_temp.try('KdTree', 'kdtree', 128, 0, 1, 'over 86x faster');
CALL pg_temp.try('BiKd', 'kdtree', 8, 0, 2, 'over 50x faster');

-- He describes quadtrees, but does not measure them.
CALL pg_temp.try('BiQuadtree', 'quadtree', 40, 0, 2);
