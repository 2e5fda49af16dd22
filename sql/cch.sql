-- Method cch: its options, and its topology, which is stored apart from its costs.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM tangle(20, 50);
CALL create_graph_with('g', 'roads', '{}');

--
-- Options
--

SELECT byway.cost('g', 1, 4, 'cch'); \echo :SQLSTATE
SELECT byway.create_index('g', 'cch', '{"customization": "partial"}'); \echo :SQLSTATE
SELECT byway.create_index('g', 'cch', '{"query": 1}'); \echo :SQLSTATE
SELECT byway.create_index('g', 'cch', '{"witness_limit": 10}'); \echo :SQLSTATE

-- Each combination is right as it was built, with changes pending, and after a bulk change.
CREATE FUNCTION check_options(options jsonb, OUT fresh text, OUT pending text, OUT bulk text,
                              OUT problems bigint) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM byway.create_index('g', 'cch', options, background => false);
    fresh := check_routes('g', '{cch}');
    problems := (SELECT count(*) FROM byway.verify('g'));
    UPDATE roads SET cost = reverse_cost, reverse_cost = cost WHERE id % 3 = 0;
    pending := check_routes('g', '{cch}');
    SET LOCAL byway.bulk_rows = 0;
    UPDATE roads SET cost = cost + 1 WHERE id % 2 = 0;
    bulk := check_routes('g', '{cch}');
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
END
$$;
SELECT customization, query, checked.*
FROM unnest(ARRAY['basic', 'perfect']) AS customization,
     unnest(ARRAY['tree', 'dijkstra', 'stalling']) AS query,
     check_options(jsonb_build_object('customization', customization, 'query', query)) AS checked
ORDER BY 1, 2;

-- "auto" takes cch before flags, and after a current ch.
CALL create_graph_with('flagged', 'roads', '{arcflags, cch}');
CALL create_graph_with('contracted', 'roads', '{ch, cch}');
SELECT graph, method FROM unnest(ARRAY['flagged', 'contracted']) AS graph, ask(graph, 1, 4);
SELECT * FROM byway.regions('flagged', 'cch'); \echo :SQLSTATE
DROP TABLE roads;

--
-- Refreshes
--

CREATE TABLE roads AS SELECT * FROM tangle(20, 50);
SELECT byway.create_graph('g', 'roads');
SELECT byway.create_index('g', 'cch', background => false) > 0 AS built;

-- Chunks that were written again would have another xmin.
CREATE VIEW stored AS
SELECT id, topology,
       ARRAY(SELECT xmin::text FROM byway._chunk WHERE part = topology ORDER BY number) AS chunks
FROM byway._image WHERE method = 'cch';
CREATE TABLE noted AS TABLE stored;

CREATE VIEW leaks AS
SELECT (SELECT count(*) FROM byway._part
        WHERE NOT EXISTS (SELECT FROM byway._image AS i WHERE _part.id IN (i.id, topology))) AS parts,
       (SELECT count(*) FROM byway._chunk WHERE part NOT IN (SELECT id FROM byway._part)) AS chunks;

-- Waits for the refresh, and tells what it has replaced.
CREATE FUNCTION refresh(OUT new_costs boolean, OUT new_topology boolean, OUT routes text,
                        OUT problems bigint, OUT leaks leaks) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM byway.wait('g');
    SELECT s.id <> n.id, (s.topology, s.chunks) <> (n.topology, n.chunks)
    INTO new_costs, new_topology FROM stored AS s, noted AS n;
    routes := index_states('g') || ', ' || check_routes('g', '{cch}');
    problems := (SELECT count(*) FROM byway.verify('g'));
    SELECT * INTO leaks FROM leaks;
    DELETE FROM noted;
    INSERT INTO noted TABLE stored;
END
$$;
SELECT topology <> id AS apart, cardinality(chunks) > 0 AS has_chunks FROM stored;

-- Costs, in a few rows and in bulk
UPDATE roads SET cost = cost + 2 WHERE id <= 5;
SELECT * FROM refresh();
SET byway.bulk_rows = 10;
UPDATE roads SET cost = cost + 0.25;
RESET byway.bulk_rows;
SELECT * FROM refresh();

-- Closing, reopening and deleting, even all edges of a vertex, and bringing them back
UPDATE roads SET cost = -1, reverse_cost = NULL WHERE id <= 10;
SELECT * FROM refresh();
UPDATE roads SET cost = 1, reverse_cost = 2 WHERE id <= 10;
SELECT * FROM refresh();
DELETE FROM roads WHERE 7 IN (source, target);
SELECT * FROM refresh();
INSERT INTO roads SELECT * FROM tangle(20, 50) WHERE 7 IN (source, target);
SELECT * FROM refresh();

-- An edge beside an old one has a place in the topology.  One to a new vertex has not.
INSERT INTO roads SELECT 51, target, source, 0, 0 FROM roads WHERE id = 1;
SELECT * FROM refresh();
INSERT INTO roads VALUES (52, 1, 20, 1, 1);
SELECT * FROM refresh();

-- Nor has one that joins two islands.
INSERT INTO roads VALUES (53, 30, 31, 1, 1);
SELECT byway.wait('g');
SELECT count(*) FROM byway.reindex('g');
SELECT * FROM refresh();
INSERT INTO roads VALUES (54, 1, 30, 1, 1);
SELECT * FROM refresh();

-- reindex starts from scratch.
SELECT count(*) FROM byway.reindex('g');
SELECT * FROM refresh();

--
-- Damage
--

SELECT byway.alter_graph('g', auto_refresh => false);
UPDATE byway._chunk SET data = with_flipped_bit(data)
WHERE number = 0 AND part = (SELECT topology FROM stored);
SELECT * FROM byway.verify('g');
CALL rebuild('g');
SELECT * FROM byway.verify('g');

DELETE FROM byway._chunk WHERE part = (SELECT topology FROM stored);
SELECT * FROM byway.verify('g');
CALL rebuild('g');
SELECT * FROM byway.verify('g');

--
-- Nothing is left behind.
--

SELECT byway.drop_index('g', 'cch');
SELECT (SELECT count(*) FROM byway._part) AS parts, leaks FROM leaks;
SELECT byway.create_index('g', 'cch', background => false) > 0 AS built;
SELECT (SELECT count(*) FROM byway._part) AS parts, leaks FROM leaks;
UPDATE roads SET cost = 3 WHERE id = 1;
SELECT byway.drop_graph('g');
SELECT (SELECT count(*) FROM byway._part) AS parts, (SELECT count(*) FROM byway._chunk) AS chunks,
       (SELECT count(*) FROM byway._change) AS changes;

\i sql/include/teardown.sql
