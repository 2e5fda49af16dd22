-- What users build on byway: a view, a materialized view and a function with an SQL body over each
-- function of release 1.0, and grants.  It needs graphs.sql.

CREATE EXTENSION postgis;
CREATE EXTENSION byway_postgis;

-- No two routes cost the same, so every method gives the same rows.
CREATE TABLE town AS
SELECT id, source, target, 2 ^ id AS cost, 2 ^ (id + 12) AS reverse_cost,
       ST_MakeLine(ST_Point(source % 3, source / 3), ST_Point(target % 3, target / 3)) AS geom
FROM (SELECT row_number() OVER (ORDER BY source, step) AS id, source, source + step AS target
      FROM generate_series(0, 8) AS source, unnest('{1, 3}'::integer[]) AS step
      WHERE source + step < 9 AND (step = 3 OR source % 3 < 2)) AS streets;
CREATE INDEX ON town USING gist (geom);
SELECT byway.create_graph('town', 'town', auto_refresh => false);
CALL create_indexes('town');

-- Those that change something are in the order in which they can be called.
CREATE TABLE released_calls (position serial, name name, arguments text, is_query boolean);
INSERT INTO released_calls (name, arguments, is_query) VALUES
    ('route', $$'town', 0, 8$$, true),
    ('cost', $$'town', 0, 8, avoid => '{1}'$$, true),
    ('explain', $$'town', 0, 0, 'dijkstra', false, NULL$$, true),
    ('search_space', $$'town', 0, 1, 'dijkstra'$$, true),
    ('regions', $$'town'$$, true),
    ('routes', $$'town', '{0, 1}', '{7, 8}'$$, true),
    ('cost_matrix', $$'town', '{0, 4, 8}'$$, true),
    ('nearest', $$end_vids => '{6, 7, 8}', graph => 'town', start_vid => 0, k => 2$$, true),
    ('route_via', $$'town', '{0, 8, 2}'$$, true),
    ('reachable', $$'town', '{0}', 100$$, true),
    ('route_on_edges', $$'town', 1, 0.5, 12, 0.25$$, true),
    ('snap', $$'town', 'POINT(0.25 -1)'$$, true),
    ('directions', $$'town', 'POINT(0.25 -1)', 'POINT(1.5 3)'$$, true),
    ('route_line', $$'town', 'POINT(0.25 -1)', 'POINT(1.5 3)'$$, true),
    ('service_area', $$'town', 'POINT(0.25 -1)', 20$$, true),
    ('isochrone', $$'town', 'POINT(0.25 -1)', '{20}'$$, true),
    ('verify', $$'town'$$, true),
    ('create_graph', $$'passing', 'regress.town'$$, false),
    ('alter_graph', $$'passing', auto_refresh => false$$, false),
    ('create_index', $$'passing', background => false$$, false),
    ('reindex', $$'passing', background => false$$, false),
    ('wait', $$'passing'$$, false),
    ('cancel', $$-1$$, false),
    ('drop_index', $$'passing', 'ch'$$, false),
    ('drop_graph', $$'passing'$$, false);

CREATE VIEW uncalled AS
SELECT proname FROM pg_proc WHERE pronamespace = 'byway'::regnamespace AND proname !~ '^_'
EXCEPT SELECT name FROM released_calls;

SELECT format('CREATE VIEW view_%s AS %s', name, query),
       format('CREATE MATERIALIZED VIEW stored_%s AS %s WITH NO DATA', name, query),
       format('CREATE FUNCTION body_%s() RETURNS SETOF text BEGIN ATOMIC %s; END', name, query),
       format('REVOKE EXECUTE ON FUNCTION byway.%s FROM PUBLIC', name),
       format('GRANT EXECUTE ON FUNCTION byway.%s TO mapper WITH GRANT OPTION', name)
FROM released_calls,
     format('SELECT result::text FROM byway.%s(%s) AS result', name, arguments) AS query \gexec

-- What one kind of object returns for a function: 'view', 'stored' or 'body'
CREATE FUNCTION result_of(kind text, name name, OUT results text[]) LANGUAGE plpgsql AS $$
BEGIN
    IF kind = 'stored' THEN
        EXECUTE format('REFRESH MATERIALIZED VIEW stored_%s', name);
    END IF;
    EXECUTE format('SELECT array_agg(r ORDER BY r) FROM %s_%s%s AS rows (r)',
                   kind, name, CASE kind WHEN 'body' THEN '()' END) INTO results;
END
$$;

CREATE VIEW grants AS
SELECT proname, proacl FROM pg_proc JOIN released_calls ON name = proname
WHERE pronamespace = 'byway'::regnamespace ORDER BY position;
