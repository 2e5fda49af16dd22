\set calls 30
\ir ../../lib/pgrouting.sql
