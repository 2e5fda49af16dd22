\echo Use "CREATE EXTENSION byway_postgis" to load this file. \quit

-- Points are snapped to edges, byway finds stretches of edges, and those are cut from their lines.
--
-- While this script runs, the search path has just pg_catalog and PostGIS, wherever that is.  The
-- public functions at the end keep that path, and the internal ones before them rely on it.

--
-- The graph's table
--

-- Runs a SELECT with parameters, in which the table goes by the name
-- edges (id, source, target, cost, reverse_cost, geom).  A closed direction's cost is NULL there.
CREATE FUNCTION byway._query_edges(graph text, query text, VARIADIC parameters "any")
RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'byway_query_edges' LANGUAGE c STABLE PARALLEL SAFE ROWS 10;

-- Returns the typmod of the geometry column.  Once in a session, it suggests a missing index.
CREATE FUNCTION byway._examine_geom(graph text) RETURNS integer
    AS 'MODULE_PATHNAME', 'byway_examine_geom' LANGUAGE c STABLE PARALLEL SAFE;

-- That of the column, else of its first line.
CREATE FUNCTION byway._srid(graph text) RETURNS integer
LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    typmod integer := byway._examine_geom(graph);
BEGIN
    IF typmod >= 0 AND postgis_typmod_srid(typmod) > 0 THEN
        RETURN postgis_typmod_srid(typmod);
    END IF;
    RETURN (SELECT srid FROM byway._query_edges(graph, $query$
                SELECT ST_SRID(geom) FROM edges WHERE NOT ST_IsEmpty(geom) LIMIT $1
            $query$, 1) AS found (srid integer));
END
$$;

CREATE FUNCTION byway._is_lonlat(srid integer) RETURNS boolean
LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
    IF srid IN (0, 4326) THEN
        RETURN srid = 4326;
    END IF;
    RETURN EXISTS (SELECT FROM spatial_ref_sys AS s
                   WHERE s.srid = $1 AND (proj4text LIKE '%+proj=longlat%' OR srtext LIKE 'GEOG%'));
END
$$;

--
-- Geometry
--

-- A row's geometry as one LineString, its parts joined in their order.  NULL if it is no line.
CREATE FUNCTION byway._line(geom geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN ST_IsEmpty(geom) THEN NULL
        WHEN ST_GeometryType(geom) = 'ST_LineString' THEN geom
        WHEN ST_Dimension(geom) = 1 THEN ST_LineFromMultiPoint(ST_Points(ST_CurveToLine(geom)))
    END
$$;

-- The LineString from one fraction to another, even if it has no length.  It ends exactly where
-- ST_LineInterpolatePoint puts those fractions, from which ST_LineSubstring differs by rounding.
CREATE FUNCTION byway._cut(line geometry, from_fraction float8, to_fraction float8) RETURNS geometry
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    head geometry := ST_LineInterpolatePoint(line, from_fraction);
    tail geometry := ST_LineInterpolatePoint(line, to_fraction);
    piece geometry := ST_LineSubstring(line, least(from_fraction, to_fraction),
                                       greatest(from_fraction, to_fraction));
BEGIN
    IF ST_NPoints(piece) <= 2 THEN
        RETURN ST_MakeLine(head, tail);
    ELSIF from_fraction > to_fraction THEN
        piece := ST_Reverse(piece);
    END IF;
    RETURN ST_SetPoint(ST_SetPoint(piece, 0, head), -1, tail);
END
$$;

-- On the WGS 84 spheroid, the length of a degree of longitude over that of a degree of latitude
CREATE FUNCTION byway._aspect(latitude float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT greatest(cosd(latitude) * (1 + 0.006739497 * cosd(latitude) ^ 2), 1e-6)
$$;

-- The point of a line that is nearest to another, if a unit of x is as long as "aspect" units of y
CREATE FUNCTION byway._closest(line geometry, point geometry, aspect float8) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT ST_Scale(ST_ClosestPoint(ST_Scale(line, aspect, 1), ST_Scale(point, aspect, 1)),
                    1 / aspect, 1)
$$;

-- Between two points
CREATE FUNCTION byway._distance(a geometry, b geometry, is_lonlat boolean) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN is_lonlat THEN ST_DistanceSpheroid(a, b, 'SPHEROID["WGS 84",6378137,298.257223563]')
        ELSE ST_Distance(a, b)
    END
$$;

-- The fraction of a point on a line.  One that only rounding keeps from an end is at that end:
-- a hair's breadth into a one-way street could mean a long way round.
CREATE FUNCTION byway._locate(line geometry, point geometry) RETURNS float8
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    fraction float8 := ST_LineLocatePoint(line, point);
BEGIN
    IF least(fraction, 1 - fraction) * ST_Length(line)
       <= 1e-13 * (abs(ST_X(point)) + abs(ST_Y(point))) THEN
        RETURN round(fraction);
    END IF;
    RETURN fraction;
END
$$;

--
-- Arguments
--

CREATE FUNCTION byway._check_limit(value float8, name text) RETURNS float8
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
BEGIN
    IF value IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = format('argument "%s" must not be null', name);
    ELSIF value = 'NaN' THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s must not be NaN', name);
    ELSIF value < 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s must not be negative', name);
    END IF;
    RETURN value;
END
$$;

-- A user's point in two dimensions and the table's SRID.  NULL if it is null or empty.
CREATE FUNCTION byway._take_point(point geometry, name text, srid integer) RETURNS geometry
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE AS $$
BEGIN
    IF ST_IsEmpty(point) THEN
        RETURN NULL;
    ELSIF ST_GeometryType(point) NOT IN ('ST_Point', 'ST_MultiPoint') OR ST_NPoints(point) > 1 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('argument "%s" must be a point, not a %s',
                             name, substr(ST_GeometryType(point), 4)),
            HINT = 'ST_PointOnSurface() gives a point for any geometry.';
    END IF;

    point := ST_Force2D(ST_GeometryN(ST_Points(point), 1));
    IF NOT abs(ST_X(point)) + abs(ST_Y(point)) < 1e30 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('argument "%s" has a coordinate that is out of range', name),
            DETAIL = format('It is at x %s and y %s.', ST_X(point), ST_Y(point));
    END IF;
    IF ST_SRID(point) = 0 OR srid = 0 THEN
        point := ST_SetSRID(point, srid);
    END IF;
    IF abs(ST_Y(point)) > 90 OR abs(ST_X(point)) > 360 THEN
        IF byway._is_lonlat(ST_SRID(point)) THEN
            RAISE invalid_parameter_value USING
                MESSAGE = format('argument "%s" is no longitude and latitude', name),
                DETAIL = format('It is at x %s and y %s in SRID %s.',
                                ST_X(point), ST_Y(point), ST_SRID(point)),
                HINT = 'Put the longitude first, or give the point its SRID with ST_SetSRID().';
        END IF;
    END IF;
    RETURN CASE ST_SRID(point) WHEN srid THEN point ELSE ST_Transform(point, srid) END;
END
$$;

--
-- From a point to an edge
--

CREATE TYPE byway._spot AS (
    edge bigint, source bigint, target bigint, line geometry,
    fraction float8, distance float8, geom geometry
);

-- Boxes that hold all that is within a distance of a point, each with a copy of the point that is
-- on its side of the 180th meridian.
CREATE FUNCTION byway._surroundings(point geometry, distance float8, is_lonlat boolean,
                                    OUT centres geometry[], OUT dx float8, OUT dy float8)
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
BEGIN
    centres := ARRAY[point];
    IF NOT is_lonlat THEN
        dy := distance * 1.000001;
        dx := dy;
        RETURN;
    END IF;

    dy := distance / 110000;  -- no degree of latitude is shorter
    dx := 180;
    IF abs(ST_Y(point)) + dy < 90 THEN
        dx := asind(least(sind(dy) / cosd(ST_Y(point)), 1));
    END IF;
    IF ST_X(point) + dx > 180 THEN
        centres := centres || ST_Translate(point, -360, 0);
    END IF;
    IF ST_X(point) - dx < 0 THEN  -- longitudes may also run from 0 to 360
        centres := centres || ST_Translate(point, 360, 0);
    END IF;
END
$$;

-- The index knows the nearest edge in the table's units, which in degrees need not be the nearest
-- in metres.  So that edge only bounds a second search, which also settles ties.
CREATE FUNCTION byway._snap(graph text, point geometry, name text, max_distance float8)
RETURNS byway._spot LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    srid integer := byway._srid(graph);
    is_lonlat boolean := byway._is_lonlat(srid);
    aspect float8;
    bound float8;
    around record;
    spot byway._spot;
BEGIN
    max_distance := byway._check_limit(coalesce(max_distance, 'Infinity'), 'max_distance');
    point := byway._take_point(point, name, coalesce(srid, 0));
    IF point IS NULL OR srid IS NULL THEN
        RETURN NULL;
    END IF;
    aspect := CASE WHEN is_lonlat THEN byway._aspect(ST_Y(point)) ELSE 1 END;

    SELECT byway._distance(byway._closest(line, point, aspect), point, is_lonlat) INTO bound
    FROM byway._query_edges(graph, $query$
        SELECT byway._line(geom) FROM edges
        WHERE (id, source, target, coalesce(cost, reverse_cost), byway._line(geom)) IS NOT NULL
        ORDER BY geom <-> $1 LIMIT 1
    $query$, point) AS nearest (line geometry);
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    around := byway._surroundings(point, least(bound, max_distance), is_lonlat);

    SELECT * INTO spot.edge, spot.source, spot.target, spot.line, spot.geom, spot.distance
    FROM byway._query_edges(graph, $query$
        SELECT id::int8, source::int8, target::int8, line, closest,
               byway._distance(closest, centre, $5) AS distance
        FROM (SELECT id, source, target, centre, byway._line(geom) AS line,
                     byway._closest(byway._line(geom), centre, $4) AS closest
              FROM unnest($1) AS centre JOIN edges ON geom && ST_Expand(centre, $2, $3)
              WHERE (id, source, target, coalesce(cost, reverse_cost)) IS NOT NULL
              OFFSET 0) AS candidate
        ORDER BY distance, 1, 2, 3, line LIMIT 1
    $query$, around.centres, around.dx, around.dy, aspect, is_lonlat)
        AS best (edge int8, source int8, target int8, line geometry, geom geometry,
                 distance float8);
    IF spot.distance IS NULL OR spot.distance > max_distance THEN
        RETURN NULL;
    END IF;

    spot.fraction := byway._locate(spot.line, spot.geom);
    spot.geom := ST_LineInterpolatePoint(spot.line, spot.fraction);
    RETURN spot;
END
$$;

--
-- From stretches of edges to lines
--

-- As byway._stretches_between() and byway._stretches_from() return them
CREATE TYPE byway._stretch AS (
    edge bigint, source bigint, target bigint,
    from_fraction float8, to_fraction float8, cost float8, agg_cost float8
);

-- In the order given.  Of rows with the same id, source and target, a part of an edge takes the one
-- that a point was snapped to, and a whole edge takes the cheapest.
CREATE FUNCTION byway._draw(graph text, stretches byway._stretch[], snapped_lines geometry[])
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT * FROM byway._query_edges(graph, $query$
        SELECT DISTINCT ON (ordinality) ordinality::integer, s.edge, s.cost, s.agg_cost,
               CASE to_fraction - from_fraction
                   WHEN 1 THEN byway._line(geom)
                   WHEN -1 THEN ST_Reverse(byway._line(geom))
                   ELSE byway._cut(byway._line(geom), from_fraction, to_fraction)
               END
        FROM unnest($1) WITH ORDINALITY AS s
        LEFT JOIN edges AS e ON (e.id, e.source, e.target) = (s.edge, s.source, s.target)
        ORDER BY ordinality,
                 abs(to_fraction - from_fraction) < 1 AND byway._line(geom) = ANY ($2)
                     DESC NULLS LAST,
                 CASE WHEN from_fraction < to_fraction THEN e.cost ELSE e.reverse_cost END
    $query$, stretches, snapped_lines)
        AS drawn (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
$$;

CREATE FUNCTION byway._route_stretches(graph text, start byway._spot, goal byway._spot)
RETURNS byway._stretch[] LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
    RETURN ARRAY(
        SELECT ROW(s.*)::byway._stretch
        FROM byway._stretches_between(graph, start.edge, start.source, start.target, start.fraction,
                                      goal.edge, goal.source, goal.target, goal.fraction) AS s);
END
$$;

-- What is within max_cost, with no part of an edge twice.  The start divides its edge into two
-- spans; any other edge is one span.  A span is entered from its low end, its high end or both, and
-- is whole if those meet.
CREATE FUNCTION byway._area_stretches(graph text, start byway._spot, max_cost float8)
RETURNS byway._stretch[] LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
    RETURN ARRAY(
        WITH entries AS (
            SELECT s.*, from_fraction < to_fraction AS rises,
                   CASE WHEN agg_cost + cost <= max_cost THEN to_fraction
                        ELSE from_fraction + (to_fraction - from_fraction)
                                             * least((max_cost - agg_cost) / cost, 1)
                   END AS reach,
                   (edge, source, target) = (start.edge, start.source, start.target)
                       AND start.fraction NOT IN (0, 1) AS is_divided,
                   from_fraction = 0 OR from_fraction < 1 AND to_fraction = 0 AS is_below
            FROM byway._stretches_from(graph, start.edge, start.source, start.target,
                                       start.fraction, max_cost) AS s
        ), spans AS (
            SELECT edge, source, target,
                   CASE WHEN is_divided AND NOT is_below THEN start.fraction ELSE 0 END AS low,
                   CASE WHEN is_divided AND is_below THEN start.fraction ELSE 1 END AS high,
                   max(reach) FILTER (WHERE rises) AS up_to,
                   min(reach) FILTER (WHERE NOT rises) AS down_to,
                   coalesce(min(agg_cost) FILTER (WHERE rises), 'Infinity') AS low_cost,
                   coalesce(min(agg_cost) FILTER (WHERE NOT rises), 'Infinity') AS high_cost
            FROM entries
            GROUP BY edge, source, target, low, high
        ), judged AS (
            SELECT *, coalesce(up_to, low) >= coalesce(down_to, high) AS is_whole FROM spans
        ), pieces (edge, source, target, from_fraction, to_fraction, agg_cost) AS (
            SELECT edge, source, target, low, CASE WHEN is_whole THEN high ELSE up_to END, low_cost
            FROM judged WHERE CASE WHEN is_whole THEN low_cost <= high_cost ELSE up_to > low END
            UNION ALL
            SELECT edge, source, target, high, CASE WHEN is_whole THEN low ELSE down_to END,
                   high_cost
            FROM judged WHERE CASE WHEN is_whole THEN high_cost < low_cost ELSE down_to < high END
        )
        SELECT (edge, source, target, from_fraction, to_fraction, NULL, agg_cost)::byway._stretch
        FROM pieces
        ORDER BY agg_cost, edge, source, target, to_fraction);
END
$$;

-- A polygon round some lines and a point, which also holds an earlier polygon if there is one.
--
-- The lines mark the cells of a grid, 200 across, which bounds the work and leaves nothing
-- degenerate.  Growing the marked area by 7 cells and shrinking it again closes the gaps between
-- streets.  Rounding and simplifying can take away 2.6 cells in all, so it shrinks by only 4.3.
CREATE FUNCTION byway._outline(lines geometry, point geometry, earlier geometry) RETURNS geometry
LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    x float8 := ST_X(point);
    y float8 := ST_Y(point);
    aspect float8 := CASE WHEN byway._is_lonlat(ST_SRID(point)) THEN byway._aspect(y) ELSE 1 END;
    extent box3d := lines;
    height float8 := greatest((ST_XMax(extent) - ST_XMin(extent)) * aspect / 200,
                              (ST_YMax(extent) - ST_YMin(extent)) / 200,
                              1e-8 * greatest(abs(x), abs(y), 1));
    width float8 := height / aspect;
    area geometry;
BEGIN
    lines := ST_TransScale(lines, -x, -y, 1 / width, 1 / height);
    WITH cells (i, j) AS (
        SELECT ST_X(geom)::integer, ST_Y(geom)::integer
        FROM ST_DumpPoints(ST_Segmentize(ST_Simplify(lines, 0.1, true), 0.5))
        UNION
        VALUES (0, 0)
    ), runs (j, run) AS (
        SELECT j, unnest(range_agg(int4range(i, i + 1))) FROM cells GROUP BY j
    ), disc (dj, di) AS MATERIALIZED (
        SELECT dj, floor(sqrt(49 - dj * dj))::integer FROM generate_series(-7, 7) AS dj
    ), grown (j, run) AS (
        SELECT j + dj, unnest(range_agg(int4range(lower(run) - di, upper(run) + di)))
        FROM runs, disc GROUP BY j + dj
    )
    SELECT ST_Union(ST_MakeEnvelope(lower(run) - 0.5, j - 0.5, upper(run) - 0.5, j + 0.5))
    INTO area FROM grown;

    area := ST_Buffer(ST_SimplifyPreserveTopology(area, 0.8), -4.3, 4);
    area := ST_SetSRID(area, ST_SRID(point));
    IF earlier IS NOT NULL THEN
        -- Without a margin, rounding would let it stick out.
        earlier := ST_TransScale(earlier, -x, -y, 1 / width, 1 / height);
        area := ST_Union(area, ST_Buffer(earlier, 0.01, 1));
    END IF;
    RETURN ST_Multi(ST_Buffer(ST_TransScale(area, x / width, y / height, width, height), 0));
END
$$;

--
-- The interface.  Planning anew, or compiling, would take longer than most of these queries.
--

CREATE FUNCTION byway.snap(
    graph text, point geometry, max_distance float8 = NULL,
    OUT edge bigint, OUT fraction float8, OUT distance float8, OUT geom geometry)
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 20000
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    spot byway._spot := byway._snap(graph, point, 'point', max_distance);
BEGIN
    edge := spot.edge;
    fraction := spot.fraction;
    distance := spot.distance;
    geom := spot.geom;
END
$$;
COMMENT ON FUNCTION byway.snap IS 'the nearest point on an open edge';

CREATE FUNCTION byway.directions(
    graph text, start_point geometry, end_point geometry, max_distance float8 = NULL)
RETURNS TABLE (seq integer, edge bigint, cost float8, agg_cost float8, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 100000 ROWS 100
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    start byway._spot := byway._snap(graph, start_point, 'start_point', max_distance);
    goal byway._spot := byway._snap(graph, end_point, 'end_point', max_distance);
BEGIN
    RETURN QUERY SELECT * FROM byway._draw(graph, byway._route_stretches(graph, start, goal),
                                           ARRAY[start.line, goal.line]);
END
$$;
COMMENT ON FUNCTION byway.directions IS 'a shortest path between two points, a line for each edge';

CREATE FUNCTION byway.route_line(
    graph text, start_point geometry, end_point geometry, max_distance float8 = NULL)
RETURNS geometry
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 100000
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    start byway._spot := byway._snap(graph, start_point, 'start_point', max_distance);
    goal byway._spot := byway._snap(graph, end_point, 'end_point', max_distance);
    lines geometry[] := ARRAY(
        SELECT geom FROM byway._draw(graph, byway._route_stretches(graph, start, goal),
                                     ARRAY[start.line, goal.line]));
    line geometry;
BEGIN
    IF cardinality(lines) = 0 THEN
        RETURN NULL;
    END IF;

    -- At a vertex, the route's first or last edge may have no line, or one that ends elsewhere.
    lines := start.geom || lines || goal.geom;
    IF (SELECT min(ST_Zmflag(l)) < max(ST_Zmflag(l)) FROM unnest(lines) AS l) THEN
        lines := ARRAY(SELECT ST_Force2D(l) FROM unnest(lines) AS l);
    END IF;
    line := ST_MakeLine(lines);
    IF ST_NPoints(line) > 2 AND ST_PointN(line, -2) = ST_PointN(line, -1) THEN
        RETURN ST_RemovePoint(line, ST_NPoints(line) - 1);
    END IF;
    RETURN line;
END
$$;
COMMENT ON FUNCTION byway.route_line IS 'a shortest path between two points, as one LineString';

CREATE FUNCTION byway.service_area(graph text, point geometry, max_cost float8)
RETURNS TABLE (edge bigint, agg_cost float8, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 1000000 ROWS 2000
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    start byway._spot := byway._snap(graph, point, 'point', NULL);
BEGIN
    max_cost := byway._check_limit(max_cost, 'max_cost');
    RETURN QUERY
    SELECT a.edge, a.agg_cost, a.geom
    FROM byway._draw(graph, byway._area_stretches(graph, start, max_cost), ARRAY[start.line]) AS a;
END
$$;
COMMENT ON FUNCTION byway.service_area IS 'the lines that are within a cost of a point';

CREATE FUNCTION byway.isochrone(graph text, point geometry, max_costs float8[])
RETURNS TABLE (max_cost float8, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 10000000 ROWS 3
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    start byway._spot := byway._snap(graph, point, 'point', NULL);
    lines geometry;
BEGIN
    max_costs := ARRAY(SELECT DISTINCT byway._check_limit(given, 'max_costs')
                       FROM unnest(max_costs) AS given WHERE given IS NOT NULL ORDER BY 1);
    IF start.edge IS NULL THEN
        RETURN;
    END IF;

    FOREACH max_cost IN ARRAY max_costs LOOP
        lines := (SELECT ST_Collect(ST_Force2D(a.geom))
                  FROM byway._draw(graph, byway._area_stretches(graph, start, max_cost),
                                   ARRAY[start.line]) AS a);
        geom := byway._outline(lines, start.geom, geom);
        RETURN NEXT;
    END LOOP;
END
$$;
COMMENT ON FUNCTION byway.isochrone IS 'nested polygons round what is within each cost of a point';
