# A program that times parts of the engine which SQL cannot show alone, from the server's own objects.

build/bench-engine: bench/engine/main.c $(ENGINE_SOURCES:.c=.o)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(CPPFLAGS) -o $@ $^ $(SHLIB_LINK)
