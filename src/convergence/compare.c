#include "convergence/compare.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "convergence/findings.h"
#include "convergence/likeness.h"
#include "convergence/listing.h"
#include "convergence/numbers.h"
#include "convergence/waveform.h"
#include "io/files.h"
#include "io/json_file.h"

enum { CONVERGENCE_FORMAT = 1 };

static bool write_record(const json_t *record, const char *path) {
    char *text = json_dumps(record, JSON_INDENT(2));
    text_append(&text, "\n");
    bool written = file_replace(path, text);
    if (written)
        log_info("Wrote %s", path);
    free(text);
    return written;
}

// A record for each consecutive triple, the finest last. Only that one's waveforms are written.
static json_t *judge_triples(const Study *study, const char *directory) {
    json_t *triples = json_array(), *coarser = NULL;
    for (int first = 0; first + 3 <= study->count; first++) {
        const Compared runs = study_compared(study, first);
        json_t *record = findings_create(runs);
        json_array_append_new(triples, record);
        if (!converge_waveform(runs, runs.count > NEXT ? NULL : directory, record) ||
            !converge_numbers(runs, record))
            break;
        findings_finish(record, coarser);
        listing_print(record);
        coarser = record;
    }
    return triples;
}

static json_t *describe_runs(const Study *study) {
    json_t *runs = json_array();
    for (const Member *member = study->at; member < study->at + study->count; member++)
        json_array_append_new(runs,
                              json_pack("{so si}", "directory", json_from_text(member->directory),
                                        "block_cells", member->block_cells));
    return runs;
}

static void compare_study(const Study *study, const char *directory) {
    char *path = text_format("%s/convergence.json", directory);
    json_t *triples = file_make_parents(path) ? judge_triples(study, directory) : NULL;
    if (!error_pending()) {
        const size_t finest = json_array_size(triples) - 1;
        json_t *record = json_pack("{si so}", "format_version", CONVERGENCE_FORMAT, "runs",
                                   describe_runs(study));
        json_object_update(record, json_array_get(triples, finest));
        json_array_remove(triples, finest);
        json_object_set(record, "coarser_triples", triples);
        listing_explain(record);
        write_record(record, path);
        json_decref(record);
    }
    json_decref(triples);
    free(path);
}

bool converge_compare(MPI_Comm comm, int count, char *const *directories, const char *output) {
    if (is_first_rank(comm)) {
        Study study;
        if (study_read(&study, count, directories) && likeness_check(&study))
            compare_study(&study, output ? output : study.at[count - 1].directory);
        study_release(&study);
    }
    return error_agree(comm);
}
