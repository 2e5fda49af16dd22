EXTENSION = byway byway_postgis
MODULE_big = byway
PGFILEDESC = "byway - exact shortest paths over a table of edges"
DATA = $(wildcard sql/extension/*--*.sql)

HEADER_FILES = $(wildcard src/pg/*.h src/*/*/*.h src/*/*/*/*.h)
ENGINE_SOURCES = $(sort $(wildcard src/engine/*/*.c src/engine/*/*/*.c))
SERVER_SOURCES = $(sort $(wildcard src/pg/*.c src/pg/*/*.c))
OBJS = $(ENGINE_SOURCES:.c=.o) $(SERVER_SOURCES:.c=.o)

# The engine's assertions run in the unit tests, not in the server.
PG_CPPFLAGS = -I$(srcdir)/src -DNDEBUG
# Without contraction, every instruction set computes the same sums.  PostgreSQL 15's headers are
# not valid C23, which new compilers take by default.
PG_CFLAGS = -std=gnu11 -fvisibility=hidden -pthread -ftree-vectorize -ffp-contract=off
# Some builds of METIS 5.2 also need -lGKlib.
METIS_LIBS ?= -lmetis
SHLIB_LINK = -pthread $(METIS_LIBS) -lm

# byway_postgis is built without PostGIS, but cannot be tested without it.
UNTESTABLE = $(if $(wildcard $(datadir)/extension/postgis.control),,postgis%)
UNTESTABLE += $(if $(filter 15 16 17,$(MAJORVERSION)),virtual_columns)
SQL_TESTS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS = $(filter-out $(UNTESTABLE),$(SQL_TESTS))
REGRESS_OPTS = --load-extension=byway
ISOLATION = $(sort $(basename $(notdir $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --inputdir=test/isolation --load-extension=byway

EXTRA_CLEAN = build byway-import

# No function here is small enough for the JIT to inline, so skip the bitcode.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# Warnings are for this code, not for the server's headers.
override CPPFLAGS += -isystem $(includedir_server)

$(OBJS): $(HEADER_FILES)

.PHONY: list-untestable
list-untestable:
	@echo $(filter $(UNTESTABLE),$(SQL_TESTS))

include src/import/import.mk
-include test/unit/unit.mk
-include bench/engine/engine.mk
-include dist.mk
