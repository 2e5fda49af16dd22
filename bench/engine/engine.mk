# A program that times the engine without a server, from the server's own objects.

build/bench-engine: $(wildcard bench/engine/*.[ch]) $(ENGINE_SOURCES:.c=.o)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(CPPFLAGS) -o $@ $(filter-out %.h,$^) $(SHLIB_LINK)
