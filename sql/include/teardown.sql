\set ECHO none
-- Dropping the tables drops their graphs.
RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA regress CASCADE;
\set ECHO all
