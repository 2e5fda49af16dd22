\echo Use "ALTER EXTENSION byway_postgis UPDATE" to load this file. \quit

DO $$
BEGIN
    IF (SELECT extversion FROM pg_catalog.pg_extension WHERE extname = 'byway') = '1.0' THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'byway_postgis 1.1 needs byway 1.1',
            HINT = 'Run ALTER EXTENSION byway UPDATE first.';
    END IF;
END
$$;

--
-- The functions of 1.0 move to C, and keep their OIDs.
--

CREATE FUNCTION byway._draft(
    graph text, point geometry, max_distance float8 = NULL,
    OUT edge bigint, OUT fraction float8, OUT distance float8, OUT geom geometry)
    AS 'MODULE_PATHNAME', 'byway_snap' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_call COST 500;
CALL byway._redefine('snap');

CREATE FUNCTION byway._draft(
    graph text, start_point geometry, end_point geometry, max_distance float8 = NULL,
    avoid bigint[] = NULL, avoid_area geometry = NULL, heading float8 = NULL, curb text = NULL)
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
    AS 'MODULE_PATHNAME', 'byway_directions' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 10000 ROWS 100;
CALL byway._redefine('directions');

CREATE FUNCTION byway._draft(
    graph text, start_point geometry, end_point geometry, max_distance float8 = NULL,
    avoid bigint[] = NULL, avoid_area geometry = NULL, heading float8 = NULL, curb text = NULL)
RETURNS geometry
    AS 'MODULE_PATHNAME', 'byway_route_line' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_call COST 5000;
CALL byway._redefine('route_line');

CREATE FUNCTION byway._draft(
    graph text, point geometry, max_cost float8, max_distance float8 = NULL, inbound boolean = false)
RETURNS TABLE (edge bigint, agg_cost float8, geom geometry)
    AS 'MODULE_PATHNAME', 'byway_service_area' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 100000 ROWS 2000;
CALL byway._redefine('service_area');

CREATE FUNCTION byway._draft(
    graph text, point geometry, max_costs float8[], max_distance float8 = NULL,
    inbound boolean = false, margin float8 = NULL)
RETURNS TABLE (max_cost float8, geom geometry)
    AS 'MODULE_PATHNAME', 'byway_isochrone' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_call COST 500000 ROWS 3;
CALL byway._redefine('isochrone');

DROP FUNCTION byway._outline, byway._area_stretches, byway._route_stretches, byway._draw, byway._snap,
    byway._surroundings, byway._take_point, byway._check_limit, byway._locate, byway._distance,
    byway._closest, byway._aspect, byway._cut, byway._line, byway._is_lonlat, byway._srid,
    byway._examine_geom, byway._query_edges;
DROP TYPE byway._stretch, byway._spot;

--
-- New functions
--

CREATE FUNCTION byway.point_cost(
    graph text, start_point geometry, end_point geometry, max_distance float8 = NULL,
    avoid bigint[] = NULL, avoid_area geometry = NULL, heading float8 = NULL, curb text = NULL)
RETURNS float8
    AS 'MODULE_PATHNAME', 'byway_point_cost' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_call COST 1500;
COMMENT ON FUNCTION byway.point_cost IS 'the cost of a shortest path between two points';

CREATE FUNCTION byway.point_matrix(
    graph text, start_points geometry[], end_points geometry[] = NULL, max_distance float8 = NULL)
RETURNS TABLE (start_no integer, end_no integer, agg_cost float8)
    AS 'MODULE_PATHNAME', 'byway_point_matrix' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 20000;
COMMENT ON FUNCTION byway.point_matrix IS 'the costs between all pairs of two arrays of points';

CREATE FUNCTION byway.point_nearest(
    graph text, start_points geometry[], end_points geometry[], k integer = 1,
    max_distance float8 = NULL)
RETURNS TABLE (start_no integer, end_no integer, agg_cost float8)
    AS 'MODULE_PATHNAME', 'byway_point_nearest' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 20000;
COMMENT ON FUNCTION byway.point_nearest IS 'for each start, the ends that cost least';

CREATE FUNCTION byway.directions_via(
    graph text, points geometry[], max_distance float8 = NULL, through boolean = false)
RETURNS TABLE (seq integer, leg integer, edge bigint, cost float8, agg_cost float8, geom geometry)
    AS 'MODULE_PATHNAME', 'byway_directions_via' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 30000 ROWS 300;
COMMENT ON FUNCTION byway.directions_via IS 'a shortest path through points in order, a line for each edge';

CREATE FUNCTION byway.point_alternatives(
    graph text, start_point geometry, end_point geometry, k integer = 3,
    max_stretch float8 = 1.25, max_shared float8 = 0.8, max_distance float8 = NULL)
RETURNS TABLE (path_id integer, cost float8, geom geometry)
    AS 'MODULE_PATHNAME', 'byway_point_alternatives' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_call COST 30000 ROWS 3;
COMMENT ON FUNCTION byway.point_alternatives IS 'a shortest path between two points and good others, as lines';

CREATE FUNCTION byway.point_tour(
    graph text, points geometry[], round_trip boolean = true, keep_last boolean = false,
    max_distance float8 = NULL)
RETURNS TABLE (seq integer, stop_no integer, cost float8, agg_cost float8)
    AS 'MODULE_PATHNAME', 'byway_point_tour' LANGUAGE c STABLE PARALLEL SAFE
    SUPPORT byway._plan_query COST 100000 ROWS 20;
COMMENT ON FUNCTION byway.point_tour IS 'a good order in which to visit some points';

CREATE FUNCTION byway.set_snapping(graph text, snappable text = NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'byway_set_snapping' LANGUAGE c;
COMMENT ON FUNCTION byway.set_snapping IS 'name the column that says which edges points snap to';

CREATE FUNCTION byway.mark_islands(graph text, min_edges integer = 1000, snappable text = 'snappable')
RETURNS bigint
    AS 'MODULE_PATHNAME', 'byway_mark_islands' LANGUAGE c;
COMMENT ON FUNCTION byway.mark_islands IS 'keep points from snapping to small, cut-off parts of a network';

CREATE FUNCTION byway.build_network(
    lines regclass, edges text, tolerance float8 = 0, split text = 'vertices', level text = NULL,
    oneway text = NULL, forward text[] = NULL, backward text[] = NULL,
    speed text = NULL, geom text = NULL)
RETURNS regclass
    AS 'MODULE_PATHNAME', 'byway_build_network' LANGUAGE c;
COMMENT ON FUNCTION byway.build_network IS 'make a table of edges from a table of lines';
