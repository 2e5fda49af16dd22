# "make unit" builds the engine and its tests under sanitizers, and runs them.
# UNIT=routes runs only test_routes.c, UNIT=name only that test, and SEED=7 only that seed.
# Every C file in this directory is linked in, so a new subject needs no line here.

UNIT_PROGRAM = build/unit/run
UNIT_HEADERS = $(HEADER_FILES) $(wildcard test/unit/*.h)
UNIT_SOURCES = $(ENGINE_SOURCES) $(sort $(wildcard test/unit/*.c))
UNIT_OBJECTS = $(UNIT_SOURCES:%.c=build/unit/%.o)

# Not CFLAGS and CPPFLAGS: those are the server's, and turn assertions off.
UNIT_FLAGS = -std=c11 -D_GNU_SOURCE -Isrc -O1 -g -fno-omit-frame-pointer -Wall -Wextra \
	-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all $(COPT)

# The commands are not echoed, so that the output is TAP alone.
.PHONY: unit
unit: $(UNIT_PROGRAM)
	@$(UNIT_PROGRAM) '$(UNIT)' $(SEED)

# test_threads.c counts the threads that start and end.
$(UNIT_PROGRAM): $(UNIT_OBJECTS)
	@$(CC) $(UNIT_FLAGS) -o $@ $^ -Wl,--wrap=pthread_create,--wrap=pthread_join -pthread $(METIS_LIBS) -lm

$(UNIT_OBJECTS): build/unit/%.o: %.c $(UNIT_HEADERS) test/unit/unit.mk
	@mkdir -p $(@D)
	@$(CC) $(UNIT_FLAGS) -c -o $@ $<
