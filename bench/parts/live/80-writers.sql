-- What a graph costs writers.  Two tables with the same history take turns in going first, each
-- after a vacuum and a checkpoint.  No refresh competes with them.

SELECT format(command, name)
FROM unnest(ARRAY['plain', 'watched']) AS name,
     unnest(ARRAY['CREATE TABLE %I (LIKE edges INCLUDING ALL) WITH (autovacuum_enabled = off)',
                  'INSERT INTO %I SELECT * FROM bench.original ORDER BY id',
                  'ANALYZE %I']) WITH ORDINALITY AS commands (command, step)
ORDER BY name, step \gexec
SELECT byway.create_graph('roads', 'watched', auto_refresh => false);

CREATE PROCEDURE pg_temp.update_all(name text) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    EXECUTE format('UPDATE %I SET cost = cost + 1', name);
    COMMIT;
    INSERT INTO bench.rounds VALUES ('all ' || name, bench.seconds_since(started));
END
$$;

-- A transaction for each row.  Waiting for the disk would hide the difference, so these do not.
CREATE PROCEDURE pg_temp.update_singly(name text) LANGUAGE plpgsql AS $$
DECLARE
    ids bigint[] := ARRAY(SELECT id FROM bench.original ORDER BY hashint8(id) LIMIT 2000);
    started timestamptz := clock_timestamp();
    chosen bigint;
BEGIN
    SET synchronous_commit = off;
    FOREACH chosen IN ARRAY ids LOOP
        IF name = 'plain' THEN
            UPDATE plain SET cost = cost + 1 WHERE id = chosen;
        ELSE
            UPDATE watched SET cost = cost + 1 WHERE id = chosen;
        END IF;
        COMMIT;
    END LOOP;
    INSERT INTO bench.rounds VALUES ('one ' || name, bench.seconds_since(started) / cardinality(ids));
    RESET synchronous_commit;
END
$$;

SELECT format(command, name, procedure)
FROM unnest(ARRAY['update_singly', 'update_all']) WITH ORDINALITY AS procedures (procedure, position),
     generate_series(1, 4) AS round,
     unnest(ARRAY['plain', 'watched']) AS name,
     unnest(ARRAY['VACUUM %I', 'CHECKPOINT', 'CALL pg_temp.%2$I(%1$L)'])
         WITH ORDINALITY AS commands (command, step)
ORDER BY position, round, (name = 'plain') = (round % 2 = 0), step \gexec

SELECT bench.record('UPDATE of all rows, no graph', bench.median('all plain'));
SELECT bench.record('UPDATE of all rows', bench.median('all watched'),
                    peer => 'UPDATE of all rows, no graph', at_most => 1.5);
SELECT bench.record('UPDATE of one row, no graph', bench.median('one plain'));
SELECT bench.record('UPDATE of one row', bench.median('one watched'),
                    peer => 'UPDATE of one row, no graph');
