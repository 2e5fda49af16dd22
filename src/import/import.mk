# byway-import is built and installed with the extension wherever what it needs is there: a C++
# compiler, libosmium and libpq.  WITH_IMPORT=yes or WITH_IMPORT=no overrules that test.

IMPORT_SOURCES = $(sort $(wildcard src/import/*.c))
IMPORT_OBJECTS = $(IMPORT_SOURCES:src/%.c=build/%.o)
IMPORT_PROFILES = $(sort $(wildcard profiles/*.profile))
IMPORT_VERSION = $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" byway.control)

IMPORT_CPPFLAGS = -Ibuild/import -isystem $(includedir) -DBYWAY_VERSION='"$(IMPORT_VERSION)"'
IMPORT_CXXFLAGS = -std=c++14 -pthread -DOSMIUM_WITH_LZ4

# These must be of the server's version, as the headers are.  Debian keeps them in pkglibdir.
static_library = $(firstword $(wildcard $(pkglibdir)/lib$(1).a $(libdir)/lib$(1).a))
IMPORT_ARCHIVES = $(call static_library,pgcommon) $(call static_library,pgport)
IMPORT_LIBS = $(IMPORT_ARCHIVES) -L$(libdir) -lpq -lexpat -lbz2 -llz4 -lz -pthread

ifndef WITH_IMPORT
IMPORT_HEADERS = libpq-fe.h osmium/version.hpp protozero/version.hpp expat.h bzlib.h lz4.h zlib.h
WITH_IMPORT := $(shell test $(words $(IMPORT_ARCHIVES)) = 2 && \
	$(CXX) $(CPPFLAGS) $(IMPORT_CPPFLAGS) $(IMPORT_HEADERS:%=-include %) -x c++ -E /dev/null \
	>/dev/null 2>&1 && echo yes || echo no)
endif

# Debian keeps each server's programs off PATH, so there this one goes where local programs do.
IMPORT_PREFIX ?= $(if $(filter /usr/lib/postgresql/%,$(bindir)),/usr/local)
IMPORT_BINDIR = $(if $(IMPORT_PREFIX),$(IMPORT_PREFIX)/bin,$(bindir))
IMPORT_MANDIR = $(if $(IMPORT_PREFIX),$(IMPORT_PREFIX)/share/man,$(mandir))/man1

.PHONY: install-import uninstall-import without-import

ifeq ($(WITH_IMPORT),yes)
all: byway-import
install: install-import
else
all: without-import
endif
uninstall: uninstall-import

without-import:
	@echo "Leaving out byway-import, which needs a C++ compiler, libosmium and libpq."

byway-import: build/import/osm_reader.o $(IMPORT_OBJECTS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) $(LDFLAGS_EX) -o $@ $^ $(IMPORT_LIBS)

$(IMPORT_OBJECTS): build/%.o: src/%.c $(wildcard src/import/*.h) build/import/builtin_profiles.inc
	$(CC) $(CFLAGS) $(CPPFLAGS) $(IMPORT_CPPFLAGS) -c -o $@ $<

# Debugging information for libosmium would take a third of the time, and most of the size.
build/import/osm_reader.o: src/import/osm_reader.cpp src/import/osm_reader.h
	@$(MKDIR_P) $(@D)
	$(CXX) $(CXXFLAGS) $(COPT) $(CPPFLAGS) $(IMPORT_CXXFLAGS) -g0 -c -o $@ $<

# Each profile becomes {"name", "text"}.
build/import/builtin_profiles.inc: $(IMPORT_PROFILES)
	@$(MKDIR_P) $(@D)
	for file in $^; do \
		echo "{\"$$(basename $$file .profile)\","; sed 's/[\\"]/\\&/g; s/.*/"&\\n"/' $$file; echo "},"; \
	done >$@

install-import: byway-import
	$(MKDIR_P) '$(DESTDIR)$(IMPORT_BINDIR)' '$(DESTDIR)$(IMPORT_MANDIR)'
	$(INSTALL_PROGRAM) byway-import '$(DESTDIR)$(IMPORT_BINDIR)'
	$(INSTALL_DATA) src/import/byway-import.1 '$(DESTDIR)$(IMPORT_MANDIR)'

uninstall-import:
	rm -f '$(DESTDIR)$(IMPORT_BINDIR)/byway-import' '$(DESTDIR)$(IMPORT_MANDIR)/byway-import.1'
