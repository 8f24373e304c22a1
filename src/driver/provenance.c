#include "driver/run_state.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "base/version.h"
#include "io/files.h"
#include "io/json_file.h"

#include <time.h>
#include <unistd.h>

#define PROVENANCE_FILE "provenance.json"

enum { PROVENANCE_FORMAT = 1 };

Record run_record(const Run *run) {
    Record record = record_of(run->parameters);
    Parameters *copy = record_parse(&record, "");
    record_release(&record);
    parameters_override(copy, "output.overwrite", "no");
    parameters_override(copy, "output.directory", run->directory);
    record = record_of(copy);
    parameters_destroy(copy);
    return record;
}

static json_t *describe_job(const Run *run, const char *parameters) {
    const BuildInfo *build = build_info();
    json_t *libraries = json_object();
    for (int i = 0; i < build->library_count; i++)
        json_object_set_new(libraries, build->libraries[i].name,
                            json_from_text(build->libraries[i].version));
    char started[32] = "", host[256] = "";
    time_t now = time(NULL);
    struct tm utc;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
    gethostname(host, sizeof host - 1);
    int ranks = 1;
    MPI_Comm_size(run->comm, &ranks);
    return json_pack(
        "{ss sf so si si ss ss so so so so so}", "started", started, "from_time", run_elapsed(run),
        "host", json_from_text(host), "ranks", ranks, "threads", threads_count(), "version",
        build->version, "commit", build->commit, "compiler", json_from_text(build->compiler),
        "flags", json_from_text(build->flags), "libraries", libraries, "parameter_file",
        json_from_text(parameters_name(run->parameters)), "parameters", json_from_text(parameters));
}

void run_record_provenance(const Run *run) {
    if (!is_first_rank(run->comm))
        return;
    Record used = run_record(run);
    output_replace(run->output, DEFAULTS_FILE, used.defaults);
    output_replace(run->output, GIVEN_FILE, used.given);
    char *earlier = file_read(run->directory, PROVENANCE_FILE);
    json_t *record = earlier ? json_loads(earlier, 0, NULL) : NULL;
    if (!json_is_array(json_object_get(record, "jobs"))) {
        json_decref(record);
        record = json_pack("{si s[]}", "format_version", PROVENANCE_FORMAT, "jobs");
    }
    json_array_append_new(json_object_get(record, "jobs"), describe_job(run, used.given));
    if (!error_pending())
        output_json(run->output, PROVENANCE_FILE, record);
    json_decref(record);
    free(earlier);
    record_release(&used);
}
