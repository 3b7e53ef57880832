// Binds the functions of host.h to the object that src/worker/module.ts passes in.
mergeInto(LibraryManager.library, {
    host_record: function (kind) {
        Module['host'].record(UTF8ToString(kind));
    },
    host_number: function (name, value) {
        Module['host'].field(UTF8ToString(name), value);
    },
    host_text: function (name, value) {
        Module['host'].field(UTF8ToString(name), UTF8ToString(value));
    },
    host_bytes: function (name, data, size) {
        Module['host'].field(UTF8ToString(name), HEAPU8.slice(data, data + size));
    },
    host_read: function (position, data, size) {
        return Asyncify.handleAsync(async function () {
            var bytes = await Module['host'].read(position, size);
            if (!bytes) return -1;
            HEAPU8.set(bytes, data);
            return bytes.length;
        });
    },
    host_size: function () {
        return Module['host'].size();
    },
});
