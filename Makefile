EXTENSION = byway byway_postgis
MODULE_big = byway
PGFILEDESC = "byway - exact shortest paths over a table of edges"
DATA = $(wildcard sql/extension/*--*.sql)

HEADER_FILES = $(wildcard src/*/*.h src/*/*/*.h)
ENGINE_SOURCES = $(sort $(wildcard src/engine/*.c src/engine/*/*.c))
SERVER_SOURCES = $(sort $(wildcard src/pg/*.c src/pg/*/*.c))
OBJS = $(ENGINE_SOURCES:.c=.o) $(SERVER_SOURCES:.c=.o)

# The engine's assertions run in the unit tests, not in the server.
PG_CPPFLAGS = -I$(srcdir)/src -DNDEBUG
# Without contraction, every instruction set computes the same sums.
PG_CFLAGS = -fvisibility=hidden -pthread -ftree-vectorize -ffp-contract=off
SHLIB_LINK = -pthread -lmetis -lm

# byway_postgis is built without PostGIS, but cannot be tested without it.
UNTESTABLE = $(if $(wildcard $(datadir)/extension/postgis.control),,postgis%)
REGRESS = $(filter-out $(UNTESTABLE),$(sort $(basename $(notdir $(wildcard sql/*.sql)))))
REGRESS_OPTS = --load-extension=byway
ISOLATION = $(sort $(basename $(notdir $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --inputdir=test/isolation --load-extension=byway

EXTRA_CLEAN = build

# No function here is small enough for the JIT to inline, so skip the bitcode.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# Warnings are for this code, not for the server's headers.
override CPPFLAGS += -isystem $(includedir_server)

$(OBJS): $(HEADER_FILES)

-include test/unit/unit.mk
-include bench/engine/engine.mk
-include dist.mk
