#include "import/osm_reader.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <sys/stat.h>
#include <utility>
#include <vector>

#include <bzlib.h>
#include <expat.h>

#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

struct OsmFile
{
    std::string path;
    bool is_surveyed;
    std::set<std::pair<osmium::item_type, int64_t>> deleted;
};

namespace
{

const char *const not_one_state = "it has changes or history, not one state of the map";

/*
 * Parallel compressors write several streams to a file.  libosmium's own reader of bzip2 loses
 * those that begin in the last few kilobytes.
 */
class Bzip2Streams final : public osmium::io::Decompressor
{
  public:
    explicit Bzip2Streams(int descriptor) : descriptor(descriptor), input(input_buffer_size)
    {
    }

    ~Bzip2Streams() noexcept override
    {
        close();
    }

    /* Empty only at the end */
    std::string read() override
    {
        std::string output(input_buffer_size, '\0');

        stream.next_out = &output[0];
        stream.avail_out = output.size();
        while (stream.avail_out == output.size() && (has_input() || is_in_stream))
            decompress();
        output.resize(output.size() - stream.avail_out);
        return output;
    }

    void close() noexcept override
    {
        end_stream();
        if (descriptor >= 0)
            ::close(descriptor);
        descriptor = -1;
    }

  private:
    bool has_input()
    {
        if (stream.avail_in == 0)
        {
            stream.next_in = input.data();
            stream.avail_in =
                osmium::io::detail::reliable_read(descriptor, input.data(), input_buffer_size);
            offset += stream.avail_in;
            set_offset(offset);
        }
        return stream.avail_in > 0;
    }

    void decompress()
    {
        const bool is_at_end = stream.avail_in == 0;
        const unsigned room = stream.avail_out;

        if (!is_in_stream && BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK)
            throw std::bad_alloc();
        is_in_stream = true;

        const int status = BZ2_bzDecompress(&stream);
        if (status == BZ_STREAM_END)
            end_stream();
        else if (status != BZ_OK)
            throw std::runtime_error("its bzip2 data is damaged");
        else if (is_at_end && stream.avail_out == room)
            throw std::runtime_error("it ends in the middle of a bzip2 stream");
    }

    void end_stream() noexcept
    {
        if (is_in_stream)
            BZ2_bzDecompressEnd(&stream);
        is_in_stream = false;
    }

    int descriptor;
    std::vector<char> input;
    size_t offset = 0;
    bz_stream stream = {};
    bool is_in_stream = false;
};

/* Looks through XML for what libosmium ignores: JOSM's deletions, and Overpass's errors. */
class Survey
{
  public:
    explicit Survey(OsmFile &file) : file(file)
    {
    }

    void run(osmium::io::file_compression compression)
    {
        const auto source = osmium::io::CompressionFactory::instance().create_decompressor(
            compression, osmium::io::detail::open_for_reading(file.path));
        const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
            XML_ParserCreate(nullptr), XML_ParserFree);

        if (!parser)
            throw std::bad_alloc();
        XML_SetUserData(parser.get(), this);
        XML_SetElementHandler(parser.get(), start_element, end_element);
        XML_SetCharacterDataHandler(parser.get(), take_text);

        /* libosmium will say what is wrong with XML that is not well formed. */
        for (std::string text = source->read(); !text.empty(); text = source->read())
        {
            if (XML_Parse(parser.get(), text.data(), static_cast<int>(text.size()), 0) !=
                XML_STATUS_OK)
                break;
        }

        const size_t error = remarks.find("runtime error");
        if (error != std::string::npos)
            throw std::runtime_error("Overpass did not finish it: " +
                                     remarks.substr(error, remarks.find('\n', error) - error));
    }

  private:
    static const char *attribute(const char **attributes, const char *name)
    {
        for (; *attributes != nullptr; attributes += 2)
        {
            if (std::strcmp(attributes[0], name) == 0)
                return attributes[1];
        }
        return "";
    }

    static void start_element(void *state, const char *name, const char **attributes) noexcept
    {
        Survey &survey = *static_cast<Survey *>(state);

        survey.is_in_remark = std::strcmp(name, "remark") == 0;
        if (std::strcmp(attribute(attributes, "action"), "delete") == 0)
            survey.file.deleted.emplace(osmium::char_to_item_type(name[0]),
                                        std::strtoll(attribute(attributes, "id"), nullptr, 10));
    }

    static void end_element(void *state, const char * /* name */) noexcept
    {
        Survey &survey = *static_cast<Survey *>(state);

        if (survey.is_in_remark)
            survey.remarks += '\n';
        survey.is_in_remark = false;
    }

    static void take_text(void *state, const char *text, int length) noexcept
    {
        Survey &survey = *static_cast<Survey *>(state);

        if (survey.is_in_remark)
            survey.remarks.append(text, length);
    }

    OsmFile &file;
    std::string remarks; /* a line each */
    bool is_in_remark = false;
};

/* Goes by the first bytes, because a download may have any name. */
std::string
find_format(const std::string &path)
{
    struct stat status = {};
    std::string head(64, '\0');

    if (stat(path.c_str(), &status) != 0)
        throw std::runtime_error(std::strerror(errno));
    if (!S_ISREG(status.st_mode))
        throw std::runtime_error("it is read more than once, so it must be a regular file");
    if (status.st_size == 0)
        throw std::runtime_error("it is empty");

    std::ifstream stream(path, std::ios::binary);
    if (!stream)
        throw std::runtime_error(std::strerror(errno));
    stream.read(&head[0], static_cast<std::streamsize>(head.size()));

    if (head.rfind("\x1f\x8b", 0) == 0)
        return "osm.gz";
    if (head.rfind("BZh", 0) == 0)
        return "osm.bz2";
    if (head.find("OSMHeader") != std::string::npos)
        return "pbf";
    if (head.find('<') == std::string::npos)
        throw std::runtime_error("it is neither OpenStreetMap's PBF nor its XML");
    return "osm";
}

/*
 * A PBF file is a series of blocks, each after four bytes that give the size of its header.
 * libosmium takes a file that is cut within those bytes for complete.
 */
void
check_pbf_ending(const std::string &path)
{
    const int data_size_field = 3;
    std::ifstream stream(path, std::ios::binary);
    unsigned char size[4];

    while (stream.read(reinterpret_cast<char *>(size), sizeof(size)))
    {
        std::string header(size[2] << 8 | size[3], '\0');

        stream.read(&header[0], static_cast<std::streamsize>(header.size()));
        protozero::pbf_reader fields(header);
        if (fields.next(data_size_field, protozero::pbf_wire_type::varint))
            stream.seekg(fields.get_uint32(), std::ios::cur);
    }
    if (stream.gcount() != 0)
        throw std::runtime_error("it ends in the middle of a block");
}

/* Hands libosmium's objects to a handler, as arrays that are used again for each. */
class Adapter
{
  public:
    Adapter(const OsmHandler &handler, void *state) : handler(handler), state(state)
    {
    }

    osmium::osm_entity_bits::type wanted() const
    {
        namespace bits = osmium::osm_entity_bits;

        return (handler.node ? bits::node : bits::nothing) |
               (handler.way ? bits::way : bits::nothing) |
               (handler.relation ? bits::relation : bits::nothing);
    }

    void take(const osmium::OSMObject &object)
    {
        if (!object.visible())
            throw std::runtime_error(not_one_state);
        if (object.type() == osmium::item_type::node)
            take_node(static_cast<const osmium::Node &>(object));
        else if (object.type() == osmium::item_type::way)
            take_way(static_cast<const osmium::Way &>(object));
        else if (object.type() == osmium::item_type::relation)
            take_relation(static_cast<const osmium::Relation &>(object));
    }

  private:
    Tags tags_of(const osmium::OSMObject &object)
    {
        tags.clear();
        for (const osmium::Tag &tag : object.tags())
            tags.push_back({tag.key(), tag.value()});
        return {tags.data(), tags.size()};
    }

    void take_node(const osmium::Node &node)
    {
        const osmium::Location place =
            node.location().valid() ? node.location() : osmium::Location(OSM_NOWHERE, OSM_NOWHERE);

        handler.node(state, node.id(), place.x(), place.y(), tags_of(node));
    }

    void take_way(const osmium::Way &way)
    {
        nodes.clear();
        for (const osmium::NodeRef &node : way.nodes())
            nodes.push_back(node.ref());
        handler.way(state, way.id(), nodes.data(), nodes.size(), tags_of(way));
    }

    void take_relation(const osmium::Relation &relation)
    {
        members.clear();
        for (const osmium::RelationMember &member : relation.members())
            members.push_back(
                {osmium::item_type_to_char(member.type()), member.ref(), member.role()});
        handler.relation(state, relation.id(), members.data(), members.size(), tags_of(relation));
    }

    const OsmHandler &handler;
    void *state;
    std::vector<Tag> tags;
    std::vector<int64_t> nodes;
    std::vector<OsmMember> members;
};

void
read_file(OsmFile &file, const OsmHandler &handler, void *state)
{
    Adapter adapter(handler, state);
    const std::string format = find_format(file.path);
    const osmium::io::File source(file.path, format);
    osmium::io::Reader reader(source, adapter.wanted(), osmium::io::read_meta::no);

    if (reader.header().has_multiple_object_versions())
        throw std::runtime_error(not_one_state);
    if (adapter.wanted() == osmium::osm_entity_bits::nothing)
        return;
    if (format != "pbf" && !file.is_surveyed)
        Survey(file).run(source.compression());
    file.is_surveyed = true;

    while (const osmium::memory::Buffer buffer = reader.read())
    {
        for (const osmium::OSMObject &object : buffer.select<osmium::OSMObject>())
        {
            if (file.deleted.count({object.type(), object.id()}) == 0)
                adapter.take(object);
        }
        handler.progress(static_cast<double>(reader.offset()) / reader.file_size());
    }
    reader.close();
    if (format == "pbf")
        check_pbf_ending(file.path);
}

} // namespace

OsmFile *
osm_file(const char *path)
{
    /* This has no effect after the first time. */
    osmium::io::CompressionFactory::instance().register_compression(
        osmium::io::file_compression::bzip2, nullptr,
        [](int descriptor) { return new Bzip2Streams(descriptor); }, nullptr);

    /* libosmium would download a name that looks like a URL, and take "-" for its input. */
    return new OsmFile{std::string(path[0] == '/' ? "" : "./") + path, false, {}};
}

const char *
osm_read(OsmFile *file, const OsmHandler *handler, void *state)
{
    static std::string message;

    try
    {
        read_file(*file, *handler, state);
        return nullptr;
    }
    catch (const std::exception &error)
    {
        message = error.what();
        return message.c_str();
    }
}
