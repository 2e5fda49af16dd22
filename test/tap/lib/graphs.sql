-- One graph of each kind, all of them owned by the role "mapper" and with current indexes.
-- It needs the reference of sql/include/setup.sql.

GRANT CREATE ON SCHEMA regress TO mapper;
CREATE SCHEMA "it's; ""odd""" AUTHORIZATION mapper;
SET ROLE mapper;

-- A restore gives the columns other numbers, and knows nothing of their former names.
CREATE TABLE streets (gone text, id bigint, source bigint, target bigint, price float8,
                      reverse_cost float8);
INSERT INTO streets SELECT NULL, * FROM tangle(8, 20);
SELECT byway.create_graph('plain', 'streets', cost => 'price', reverse_cost => 'reverse_cost');
ALTER TABLE streets DROP gone;
ALTER TABLE streets RENAME price TO cost;
ALTER TABLE streets RENAME TO roads;
CALL create_indexes('plain');

SELECT byway.create_graph('manual', 'roads', directed => false, when_stale => 'allow',
                          auto_refresh => false);
SELECT byway.create_index('manual', 'ch', '{"order": "edge_difference"}', background => false);

CREATE TABLE parts (LIKE edge) PARTITION BY HASH (id);
CREATE TABLE even PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE odd PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parts TABLE roads;
CALL create_graph_with('partitioned', 'parts', '{ch}');

CREATE TABLE links AS SELECT * FROM roads WHERE id > 5;
CREATE TABLE ferries () INHERITS (links);
INSERT INTO ferries SELECT * FROM roads WHERE id <= 5;
CALL create_graph_with('inherited', 'links', '{cch}');

CREATE VIEW slow_roads AS SELECT id, source, target, 2 * cost AS cost, reverse_cost FROM roads;
CALL create_graph_with('view', 'slow_roads', '{ch}');

CREATE MATERIALIZED VIEW frozen_roads AS TABLE roads;
CALL create_graph_with('frozen', 'frozen_roads', '{ch}');

CREATE TABLE "it's; ""odd"""."a.b" (LIKE edge, "Way.Cost; --" float8 GENERATED ALWAYS AS (cost) STORED);
INSERT INTO "it's; ""odd"""."a.b" TABLE roads;
SELECT byway.create_graph(E'it''s\t"odd"', '"it''s; ""odd"""."a.b"', cost => 'Way.Cost; --',
                          reverse_cost => 'reverse_cost');
SELECT byway.create_index(E'it''s\t"odd"', background => false);
