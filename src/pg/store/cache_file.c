#include "pg/compat.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file_utils.h"
#include "miscadmin.h"
#include "storage/fd.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "pg/catalog/locks.h"
#include "pg/store/cache_file.h"

#define CACHE_FOLDER PG_TEMP_FILE_PREFIX "_byway"

#define WRITE_STRIDE ((size_t) 1 << 22)

typedef struct Path
{
    char text[MAXPGPATH];
} Path;

/* A file being written */
typedef struct Draft
{
    Path path;
    int fd;
} Draft;

static Path
folder_path(void)
{
    Path path;

    snprintf(path.text, sizeof(path.text), "%s/" CACHE_FOLDER, DatabasePath);
    return path;
}

/* A name is the start time, the image's id and, while it is a draft, the writer's pid. */
static Path
path_of(const pg_uuid_t *id)
{
    Path path;
    char digits[2 * UUID_LEN + 1] = {0};

    hex_encode((const char *) id, UUID_LEN, digits);
    snprintf(path.text, sizeof(path.text), "%s/" CACHE_FOLDER "/%lld.%s", DatabasePath,
             (long long) PgStartTime, digits);
    return path;
}

static void
report_file_error(const char *action, const Path *path)
{
    ereport(ERROR, errcode_for_file_access(),
            errmsg("could not %s file \"%s\": %m", action, path->text));
}

/* False if there is no file of this size. */
static bool
map_path(const Path *path, size_t size, MappedFile *file)
{
    int fd = OpenTransientFile(path->text, O_RDONLY | PG_BINARY);
    struct stat status;
    bool fits;

    if (fd < 0 && errno == ENOENT)
        return false;
    if (fd < 0 || fstat(fd, &status) != 0)
    {
        report_file_error("open", path);
        return false;
    }

    fits = size > 0 && (size_t) status.st_size == size;
    if (fits)
    {
        *file = (MappedFile){{mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0), size}, status.st_ino};
        if (file->image.bytes == MAP_FAILED)
            report_file_error("map", path);
    }
    CloseTransientFile(fd);
    return fits;
}

void
cache_file_unmap(MappedFile file)
{
    if (file.image.bytes != NULL)
        munmap(file.image.bytes, file.image.size);
}

bool
cache_file_is_current(const pg_uuid_t *id, MappedFile file)
{
    Path path = path_of(id);
    struct stat status;

    return stat(path.text, &status) == 0 && status.st_ino == file.inode &&
           (size_t) status.st_size == file.image.size;
}

static Draft
draft_open(const pg_uuid_t *id)
{
    Draft draft = {.path = path_of(id)};
    size_t length = strlen(draft.path.text);

    snprintf(draft.path.text + length, sizeof(Path) - length, ".%d", MyProcPid);
    (void) MakePGDirectory(folder_path().text);
    draft.fd = OpenTransientFile(draft.path.text, O_WRONLY | O_CREAT | O_TRUNC | PG_BINARY);
    if (draft.fd < 0)
        report_file_error("create", &draft.path);
    return draft;
}

static void
draft_write(const char *bytes, size_t size, void *argument)
{
    const Draft *draft = argument;

    while (size > 0)
    {
        ssize_t written = write(draft->fd, bytes, Min(size, WRITE_STRIDE));

        if (written < 0 && errno != EINTR)
            report_file_error("write", &draft->path);
        bytes += Max(written, 0);
        size -= Max(written, 0);
        CHECK_FOR_INTERRUPTS();
    }
}

static void
draft_publish(const Draft *draft, const pg_uuid_t *id)
{
    Path path = path_of(id);

    if (CloseTransientFile(draft->fd) != 0)
        report_file_error("close", &draft->path);
    if (rename(draft->path.text, path.text) != 0)
        report_file_error("rename", &draft->path);
}

void
cache_file_prime(const pg_uuid_t *id, Image image)
{
    Draft draft = draft_open(id);

    PG_TRY();
    {
        draft_write(image.bytes, image.size, &draft);
        draft_publish(&draft, id);
    }
    PG_CATCH();
    {
        unlink(draft.path.text);
        PG_RE_THROW();
    }
    PG_END_TRY();
}

static MappedFile
make_file(StoredPart part, FileRecipe recipe)
{
    Draft draft = draft_open(&part.id);
    MappedFile *file = palloc0(sizeof(MappedFile));

    PG_TRY();
    {
        /* An incomplete image stays empty, which no inspector accepts. */
        if (recipe.produce(recipe.argument, draft_write, &draft))
            map_path(&draft.path, part.size, file);
        recipe.inspect(recipe.argument, file->image);
        draft_publish(&draft, &part.id);
    }
    PG_CATCH();
    {
        cache_file_unmap(*file);
        unlink(draft.path.text);
        PG_RE_THROW();
    }
    PG_END_TRY();
    return *file;
}

MappedFile
cache_file_map(StoredPart part, FileRecipe recipe)
{
    Path path = path_of(&part.id);
    MappedFile file;
    uint32 key;

    if (map_path(&path, part.size, &file))
        return file;

    /* After a restart every backend gets here at once, and one copy is enough. */
    memcpy(&key, &part.id, sizeof(key));
    lock_acquire(LOCK_FILE, key, ExclusiveLock);
    if (!map_path(&path, part.size, &file))
    {
        cache_file_sweep();
        file = make_file(part, recipe);
    }
    lock_release(LOCK_FILE, key, ExclusiveLock);
    return file;
}

static bool
is_garbage(const char *name)
{
    char *rest;
    TimestampTz start_time = strtoll(name, &rest, 10);
    pg_uuid_t id;

    if (start_time != PgStartTime || *rest++ != '.' ||
        strspn(rest, "0123456789abcdef") != 2 * UUID_LEN)
        return true;
    hex_decode(rest, 2 * UUID_LEN, (char *) &id);
    rest += 2 * UUID_LEN;

    if (*rest == '.')
        return kill((pid_t) strtol(rest + 1, NULL, 10), 0) != 0;
    return !parts_id_is_live(&id);
}

static void
remove_files(bool all)
{
    Path folder = folder_path();
    DIR *directory = AllocateDir(folder.text);
    const struct dirent *entry;

    if (directory == NULL && errno == ENOENT)
        return;
    while ((entry = ReadDir(directory, folder.text)) != NULL)
    {
        if (entry->d_name[0] != '.' && (all || is_garbage(entry->d_name)))
            unlink(psprintf("%s/%s", folder.text, entry->d_name));
    }
    FreeDir(directory);
}

void
cache_file_sweep(void)
{
    remove_files(false);
}

void
cache_file_remove_all(void)
{
    remove_files(true);
    rmdir(folder_path().text);
}
