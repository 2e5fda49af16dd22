-- Tables as people load them: digits as text, intervals, vertices with names, and missing columns.
\i sql/include/setup.sql

-- A CSV file by ogr2ogr.  An empty field is NULL.
CREATE TABLE csv (ogc_fid serial PRIMARY KEY, id varchar, source varchar, target char(22),
                  cost varchar, reverse_cost text, x float8 DEFAULT 0);
INSERT INTO csv (id, source, target, cost, reverse_cost) VALUES
    ('11', '1', '2', '1.5', ''), (' 12 ', '+2', '3.0', E'2e1\r', '.25'),
    ('13', '003', '-9223372036854775808', '4', 'Infinity'), ('14', '', '1', '1', '1');
SELECT byway.create_graph('g', 'csv', coordinates => '{ogc_fid, x, ogc_fid, x}', auto_refresh => false);
SELECT node, edge, cost FROM byway.route('g', 1, -9223372036854775808, 'astar');
SELECT byway.cost('g', 3, 2), byway.cost('g', 2, 1), edge_count, skipped_rows FROM byway.graphs;

-- A write is read as a build reads it.
UPDATE csv SET cost = ' 7 ', reverse_cost = '-1' WHERE id = ' 12 ';
INSERT INTO csv (id, source, target, cost) VALUES ('15', '3', '1.', '1e-1');
SELECT byway.cost('g', 1, 3), byway.cost('g', 3, 2), pending_changes FROM byway.graphs;
CALL rebuild('g');
SELECT byway.cost('g', 1, 3), byway.cost('g', 3, 2), pending_changes FROM byway.graphs;

-- Other text is an error that names the row.
UPDATE csv SET cost = '1,5' WHERE id = '11'; \echo :SQLSTATE
UPDATE csv SET source = 'A12' WHERE id = '11'; \echo :SQLSTATE
UPDATE csv SET id = repeat('long ', 20) WHERE id = '11'; \echo :SQLSTATE
\set VERBOSITY terse
SELECT format('UPDATE csv SET %I = %L WHERE id = ''11''', name, value)
FROM (VALUES ('cost', '0x10'), ('cost', 'NaN'), ('cost', '3 km'), ('reverse_cost', '-'),
             ('target', '1.5'), ('target', '1.23457E+11'), ('target', '9223372036854775808'),
             ('target', '1 2'), ('target', '.')) AS bad (name, value) \gexec
\set VERBOSITY default
SELECT byway.drop_graph('g');
UPDATE csv SET cost = 'n/a' WHERE id = '13';
SELECT byway.create_graph('g', 'csv'); \echo :SQLSTATE
SELECT byway.create_graph('g', 'csv', cost => 'weight'); \echo :SQLSTATE

-- Beside ends that are numbers, an "id" of text is a label, and the primary key is the id.
CREATE TABLE labelled (gid int PRIMARY KEY, id text, source int, target int, cost int);
INSERT INTO labelled VALUES (7, 'High Street', 1, 2, 1);
SELECT byway.create_graph('labelled', 'labelled');
SELECT edge FROM byway.route('labelled', 1, 2);

-- An interval is its seconds, in a table and in a view, whatever the style.
CREATE TABLE trips (id int, source int, target int, cost interval, reverse_cost interval);
INSERT INTO trips VALUES (1, 1, 2, '1 hour 0.5 s', '-1 s'), (2, 2, 3, '360 days', '1 day -1 hour');
CREATE VIEW slow_trips AS SELECT id, source, target, 2 * cost AS cost FROM trips;
SET IntervalStyle = sql_standard;
SELECT byway.create_graph('trips', 'trips', auto_refresh => false),
       byway.create_graph('slow', 'slow_trips', auto_refresh => false);
SELECT byway.cost('trips', 1, 2), byway.cost('trips', 2, 1), byway.cost('trips', 3, 2),
       byway.cost('slow', 1, 2);

-- A year equals 360 days, but has more seconds.
SET IntervalStyle = iso_8601;
UPDATE trips SET cost = '1 year' WHERE id = 2;
SELECT byway.cost('trips', 2, 3), byway.cost('slow', 2, 3), extract(epoch FROM cost)::float8
FROM trips WHERE id = 2;
RESET IntervalStyle;
SELECT byway.create_graph('bad', 'trips', source => 'cost'); \echo :SQLSTATE

-- So is the cost of a turn.
CREATE TABLE waits AS SELECT '{1, 2}'::int[] AS path, '1 min'::interval AS cost;
SELECT byway.set_turns('trips', 'waits');
SELECT byway.cost('trips', 1, 3) - byway.cost('trips', 1, 2) - byway.cost('trips', 2, 3) AS wait;

-- A view that makes text of a float has all its digits.
CREATE VIEW thirds AS SELECT gid AS id, source, target, (cost / 3::float8)::text AS cost FROM labelled;
SET extra_float_digits = -12;
SELECT byway.create_graph('thirds', 'thirds');
RESET extra_float_digits;
SELECT byway.cost('thirds', 1, 2) = 1 / 3::float8 AS is_exact;

-- No id: the hint has the statement that adds one.
CREATE TABLE "Edge List" ("from" int, "to" int, weight real);
INSERT INTO "Edge List" VALUES (1, 2, 1), (2, 3, 1), (3, 3, 1);
SELECT byway.create_graph('list', '"Edge List"', source => 'from', target => 'to', cost => 'weight');
CREATE VIEW no_id AS SELECT source, target, cost FROM labelled;
SELECT byway.create_graph('bad', 'no_id');
ALTER TABLE "Edge List" ADD id bigserial;

-- No way back: a notice says so, unless that was asked for.
SET client_min_messages = notice;
SELECT byway.create_graph('list', '"Edge List"', source => 'from', target => 'to', cost => 'weight');
SELECT byway.create_graph('meant', 'labelled', reverse_cost => '');
SELECT byway.create_graph('undirected', 'labelled', directed => false);
INSERT INTO labelled VALUES (8, 'High Street', 2, 1, 1);
SELECT byway.create_graph('a row each way', 'labelled');
SET client_min_messages = warning;

--
-- number_vertices
--

CREATE TABLE "Air Routes" (id serial, "From" text, "To" varchar(8) COLLATE "POSIX", cost int);
INSERT INTO "Air Routes" ("From", "To", cost) VALUES
    ('OSL', 'LHR', 2), ('LHR', 'it''s', 3), ('lhr', 'OSL', 4), (NULL, 'OSL', 1), ('OSL', ' ', 1);
SELECT byway.create_graph('air', '"Air Routes"', source => 'from', target => 'to');
SELECT byway.number_vertices('"Air Routes"', '"Air Ports"', 'from', 'to');
SELECT * FROM "Air Ports" ORDER BY vid;
SELECT * FROM "Air Routes" ORDER BY id;
SELECT byway.create_graph('air', '"Air Routes"', source => 'source_vid', target => 'target_vid',
                          auto_refresh => false);

-- Again: old keys keep their numbers, and only the rows that need it are written.
INSERT INTO "Air Routes" ("From", "To", cost) VALUES ('it''s', 'AMS', 5);
UPDATE "Air Routes" SET "From" = 'OSL' WHERE "From" = 'lhr';
CREATE TABLE before AS SELECT id, xmin AS version FROM "Air Routes";
SELECT byway.number_vertices('"Air Routes"', 'regress."Air Ports"', 'From', 'To');
SELECT id, source_vid, target_vid, r.xmin <> version AS is_written
FROM "Air Routes" AS r JOIN before USING (id) ORDER BY id;
SELECT key, agg_cost FROM byway.route('air', 2, 5) JOIN "Air Ports" ON vid = node ORDER BY seq;

-- UUIDs stay UUIDs, and two tables can share their vertices.
CREATE TABLE pipes AS
SELECT md5('e' || n)::uuid AS id, md5(n::text)::uuid AS source, md5((n + 1)::text)::uuid AS target,
       1 AS cost FROM generate_series(1, 3) AS n;
CREATE TABLE valves AS SELECT target AS source, md5('9')::uuid AS target FROM pipes;
SELECT byway.create_graph('pipes', 'pipes'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', 'pipes_vertices', 'source', 'target');
SELECT byway.number_vertices('valves', 'pipes_vertices');
SELECT pg_typeof(key), count(*), max(vid) FROM pipes_vertices GROUP BY 1;
SELECT byway.create_graph('pipes', 'pipes', source => 'source_vid', target => 'target_vid');

-- Keys keep their length, and white space of any kind is blank.
CREATE TABLE bits (source bit(4), target bit(4), a char(2)[], b char(2)[]);
INSERT INTO bits VALUES ('1000', '1001', '{ab}', '{ac}'), ('1001', '0001', '{ac}', '{ad}');
SELECT byway.number_vertices('bits', 'bit_keys');
SELECT * FROM bits ORDER BY source;
ALTER TABLE bits DROP source_vid, DROP target_vid;
SELECT byway.number_vertices('bits', 'array_keys', 'a', 'b');
SELECT * FROM array_keys ORDER BY vid;
CREATE TABLE blanks (source text, target name);
INSERT INTO blanks VALUES (E'\t', '1'), ('2', E'\t'), (E' \r\n', E'\f\013');
SELECT byway.number_vertices('blanks', 'blank_keys');
SELECT source_vid, target_vid FROM blanks ORDER BY 1, 2;

-- Keys of another type will do, unless they would round or cut an end.
CREATE TABLE whole_keys (vid bigint, key int);
CREATE TABLE tenth_keys (vid bigint, key numeric(3, 1));
CREATE TABLE short_keys (vid bigint, key varchar(3));
CREATE TABLE posts AS SELECT 7.1 AS source, 7.25 AS target;
SELECT byway.number_vertices('posts', 'whole_keys'); \echo :SQLSTATE
\set VERBOSITY terse
SELECT byway.number_vertices('posts', 'tenth_keys');
SELECT byway.number_vertices('posts', 'short_keys');
UPDATE posts SET source = 7.0, target = 8;
SELECT byway.number_vertices('posts', 'whole_keys');
SELECT byway.number_vertices('blanks', 'whole_keys');
SELECT * FROM whole_keys ORDER BY vid;
SELECT source_vid, target_vid FROM blanks ORDER BY 1, 2;
INSERT INTO blanks VALUES ('007', '7');
SELECT byway.number_vertices('blanks', 'whole_keys');
\set VERBOSITY default

-- Nothing of the user's is overwritten.
SELECT byway.number_vertices('pipes', 'others'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', 'trips'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', 'pipes_vertices', 'source_vid'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', 'pipes_vertices', 'from'); \echo :SQLSTATE
SELECT byway.number_vertices('no_id', 'others'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', 'x (); DROP TABLE pipes'); \echo :SQLSTATE
SELECT byway.number_vertices('pipes', NULL); \echo :SQLSTATE
SELECT to_regclass('others');

-- It takes the rights that its commands do, and no function or operator from the search path.
CREATE ROLE regress_clerk;
GRANT CREATE ON SCHEMA regress TO regress_clerk;
SET ROLE regress_clerk;
SELECT byway.number_vertices('csv', 'others'); \echo :SQLSTATE
CREATE FUNCTION trap(text, text) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RAISE ''trap''; END';
CREATE OPERATOR = (FUNCTION = trap, LEFTARG = text, RIGHTARG = text);
CREATE OPERATOR <> (FUNCTION = trap, LEFTARG = text, RIGHTARG = text);
CREATE FUNCTION btrim(text) RETURNS text LANGUAGE plpgsql AS 'BEGIN RAISE ''trap''; END';
CREATE TEMP TABLE mixed AS SELECT 7 AS source, '7a' AS target;
SET search_path = regress, pg_catalog;
SELECT byway.number_vertices('mixed', 'pg_temp.keys');
SET search_path = regress;
TABLE mixed;
DROP TABLE mixed, keys;

\i sql/include/teardown.sql
DROP ROLE regress_clerk;
