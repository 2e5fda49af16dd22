#include "import/osm_reader.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <string>
#include <sys/stat.h>
#include <vector>

#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

namespace
{

/* Goes by the first bytes, because a download may have any name. */
std::string
find_format(const std::string &path)
{
    struct stat status = {};
    std::string head(64, '\0');

    if (stat(path.c_str(), &status) != 0)
        throw std::runtime_error(std::strerror(errno));
    if (!S_ISREG(status.st_mode))
        throw std::runtime_error("it is read twice, so it must be a regular file");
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
            return;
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
        if (node.location().valid())
            handler.node(state, node.id(), node.location().x(), node.location().y(), tags_of(node));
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
read_file(const std::string &path, const OsmHandler &handler, void *state)
{
    Adapter adapter(handler, state);
    const std::string format = find_format(path);
    osmium::io::Reader reader(osmium::io::File(path, format), adapter.wanted(),
                              osmium::io::read_meta::no);

    if (reader.header().has_multiple_object_versions())
        throw std::runtime_error("it has changes or history, not one state of the map");
    if (adapter.wanted() == osmium::osm_entity_bits::nothing)
        return;

    while (const osmium::memory::Buffer buffer = reader.read())
    {
        for (const osmium::OSMObject &object : buffer.select<osmium::OSMObject>())
            adapter.take(object);
        handler.progress(static_cast<double>(reader.offset()) / reader.file_size());
    }
    reader.close();
    if (format == "pbf")
        check_pbf_ending(path);
}

} // namespace

const char *
osm_read(const char *path, const OsmHandler *handler, void *state)
{
    static std::string message;

    try
    {
        /* libosmium would download a name that looks like a URL, and take "-" for its input. */
        read_file(std::string(path[0] == '/' ? "" : "./") + path, *handler, state);
        return nullptr;
    }
    catch (const std::exception &error)
    {
        message = error.what();
        return message.c_str();
    }
}
