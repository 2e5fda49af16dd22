-- Describes all that the installed extensions of byway consist of, without any OID.
SET search_path = pg_catalog;

WITH extensions AS (
    SELECT * FROM pg_extension WHERE extname ~ '^byway'
), members AS (
    SELECT extname, classid, objid
    FROM pg_depend JOIN extensions e ON (refclassid, refobjid) = ('pg_extension'::regclass, e.oid)
    WHERE deptype = 'e'
), relations AS (
    SELECT * FROM pg_class WHERE relnamespace = 'byway'::regnamespace
)
SELECT (extname, extversion, extconfig::regclass[], extcondition)::text FROM extensions
UNION ALL
SELECT (extname, pg_describe_object(classid, objid, 0),
        obj_description(objid, classid::regclass::name))::text
FROM members
UNION ALL
SELECT (nspname, nspacl)::text FROM pg_namespace WHERE nspname = 'byway'
UNION ALL
SELECT (oid::regprocedure, proacl, CASE WHEN prokind <> 'a' THEN pg_get_functiondef(oid) END)::text
FROM pg_proc WHERE pronamespace = 'byway'::regnamespace
UNION ALL
SELECT (typname, typtype, typlen, typinput, typoutput, typacl)::text
FROM pg_type WHERE typnamespace = 'byway'::regnamespace
UNION ALL
SELECT (relname, relkind, relpersistence, reloptions, relacl, relrowsecurity,
        pg_get_viewdef(oid), pg_get_indexdef(oid))::text
FROM relations
UNION ALL
-- The C code finds columns by their numbers, so a dropped one is a difference too.
SELECT (relname, attnum, attname, format_type(atttypid, atttypmod), attcollation::regcollation,
        attnotnull, attstorage, attacl, pg_get_expr(adbin, adrelid))::text
FROM relations r
JOIN pg_attribute ON attrelid = r.oid AND attnum > 0
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
UNION ALL
SELECT (conrelid::regclass, conname, pg_get_constraintdef(oid))::text
FROM pg_constraint WHERE connamespace = 'byway'::regnamespace
UNION ALL
SELECT (pg_get_triggerdef(oid), tgenabled)::text
FROM pg_trigger WHERE tgrelid IN (SELECT oid FROM relations) AND NOT tgisinternal
UNION ALL
SELECT (evtname, evtevent, evtfoid::regproc, evtenabled, evttags)::text FROM pg_event_trigger
ORDER BY 1;
