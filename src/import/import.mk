# byway-import is built and installed with the extension wherever what it needs is there: a C++
# compiler, libosmium and libpq.  WITH_IMPORT=yes or WITH_IMPORT=no overrules that test.

IMPORT_SOURCES = $(sort $(wildcard src/import/*.c))
IMPORT_OBJECTS = $(IMPORT_SOURCES:src/%.c=build/%.o)
IMPORT_PROFILES = $(sort $(wildcard profiles/*.profile))
IMPORT_BUILT_IN = build/import/built_in.h

IMPORT_CPPFLAGS = -I$(dir $(IMPORT_BUILT_IN)) -isystem $(includedir)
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

IMPORT_BINDIR = $(bindir)
IMPORT_MANDIR = $(mandir)

# Debian keeps each server's programs off PATH, so there this one gets links among the local ones.
LOCAL_PREFIX = $(if $(filter /usr/lib/postgresql/%,$(IMPORT_BINDIR)),/usr/local)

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

$(IMPORT_OBJECTS): build/%.o: src/%.c $(wildcard src/import/*.h) $(IMPORT_BUILT_IN)
	$(CC) $(CFLAGS) $(CPPFLAGS) $(IMPORT_CPPFLAGS) -c -o $@ $<

# libosmium is slow to compile, and more so with debugging information.
build/import/osm_reader.o: src/import/osm_reader.cpp src/import/osm_reader.h
	@$(MKDIR_P) $(@D)
	$(CXX) $(CXXFLAGS) $(COPT) $(CPPFLAGS) $(IMPORT_CXXFLAGS) -g0 -c -o $@ $<

# The version and the text of each profile, as macros
$(IMPORT_BUILT_IN): byway.control $(IMPORT_PROFILES)
	@$(MKDIR_P) $(@D)
	sed -n "s/^default_version = '\(.*\)'/#define BYWAY_VERSION \"\1\"/p" $< >$@
	for file in $(IMPORT_PROFILES); do \
		printf '#define PROFILE_%s \\\n' $$(basename $$file .profile | tr a-z A-Z); \
		sed 's/[\\"]/\\&/g; s/.*/"&\\n" \\/' $$file; echo; \
	done >>$@

# $(call import_files,BINDIR,MANDIR)
import_files = '$(DESTDIR)$(1)/byway-import' '$(DESTDIR)$(2)/man1/byway-import.1'

# $(call link_locally,FILE,FOLDER)
link_locally = $(MKDIR_P) '$(DESTDIR)$(LOCAL_PREFIX)/$(2)' && \
	ln -sfr '$(DESTDIR)$(1)' '$(DESTDIR)$(LOCAL_PREFIX)/$(2)'

install-import: byway-import
	$(MKDIR_P) '$(DESTDIR)$(IMPORT_BINDIR)' '$(DESTDIR)$(IMPORT_MANDIR)/man1'
	$(INSTALL_PROGRAM) byway-import '$(DESTDIR)$(IMPORT_BINDIR)'
	$(INSTALL_DATA) src/import/byway-import.1 '$(DESTDIR)$(IMPORT_MANDIR)/man1'
ifneq ($(LOCAL_PREFIX),)
	$(call link_locally,$(IMPORT_BINDIR)/byway-import,bin)
	$(call link_locally,$(IMPORT_MANDIR)/man1/byway-import.1,share/man/man1)
endif

uninstall-import:
	rm -f $(call import_files,$(IMPORT_BINDIR),$(IMPORT_MANDIR))
ifneq ($(LOCAL_PREFIX),)
	rm -f $(call import_files,$(LOCAL_PREFIX)/bin,$(LOCAL_PREFIX)/share/man)
endif
