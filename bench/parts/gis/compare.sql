-- Here a query may use the columns of bench.pairs, and returns one number.

-- Runs the query for each of the first pairs, a statement each, as a client would.
CREATE FUNCTION pg_temp.run(query text, pairs integer, OUT mean_seconds float8, OUT total float8)
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
    answer float8;
BEGIN
    EXECUTE format('PREPARE measured (bigint) AS SELECT (%s) FROM bench.pairs WHERE n = $1', query);
    total := 0;
    FOR n IN 1 .. pairs LOOP
        EXECUTE format('EXECUTE measured(%s)', n) INTO answer;
        total := total + coalesce(answer, 0);
    END LOOP;
    DEALLOCATE measured;
    mean_seconds := bench.seconds_since(started) / pairs;
END
$$;

-- Records the times of two queries, which must agree on the pairs that the peer has time for.
CREATE PROCEDURE pg_temp.compare(peer text, peer_pairs integer, peer_query text,
                                 name text, pairs integer, query text, at_most float8 = NULL)
LANGUAGE plpgsql AS $$
DECLARE
    theirs record := pg_temp.run(peer_query, peer_pairs);
    ours record := pg_temp.run(query, peer_pairs);
BEGIN
    IF abs(ours.total - theirs.total) > 1e-9 * theirs.total THEN
        RAISE '% gives %, and % gives %', name, ours.total, peer, theirs.total;
    END IF;
    PERFORM bench.record(peer, theirs.mean_seconds);
    PERFORM bench.record(name, (pg_temp.run(query, pairs)).mean_seconds,
                         peer => peer, at_most => at_most);
END
$$;
