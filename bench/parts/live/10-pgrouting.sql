\ir ../core/10-pgrouting.sql
