#include "campaign/variation.h"

#include "base/error.h"
#include "parameters/value.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

char *setting_key(const char *setting) {
    setting += strspn(setting, " \t");
    char *key = text_format("%.*s", (int)strcspn(setting, "= \t"), setting);
    for (char *letter = key; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return key;
}

static void add_value(Variation *variation, const char *text, const char *value, size_t length) {
    for (; length > 0 && isspace((unsigned char)*value); length--)
        value++;
    while (length > 0 && isspace((unsigned char)value[length - 1]))
        length--;
    json_t *string = json_stringn(value, length);
    if (length == 0 || !string)
        error_raise(EXIT_BAD_INPUT, "--vary %.80s: a value is %s", text,
                    length == 0 ? "missing" : "not in UTF-8");
    json_decref(string);
    LIST_PUSH(variation->values, text_format("%.*s", (int)length, value));
}

static void check_key(const Variations *earlier, const Variation *variation, const char *text) {
    int number = 0;
    const Row *row = table_find(variation->key, &number);
    if (strcmp(variation->key, "output.directory") == 0 ||
        strcmp(variation->key, "output.overwrite") == 0)
        error_raise(EXIT_BAD_INPUT, "%s holds for the whole scan, and cannot be varied",
                    variation->key);
    for (int v = 0; v < earlier->count; v++)
        if (strcmp(earlier->at[v].key, variation->key) == 0)
            error_raise(EXIT_BAD_INPUT, "%s is varied twice; give all its values in one --vary",
                        variation->key);
    if (row && row->type == ROW_VECTOR && !strpbrk(strchr(text, '='), " \t"))
        error_raise(EXIT_BAD_INPUT,
                    "--vary %.80s: commas part the values, and spaces a vector's components, as in "
                    "--vary '%s=0 0 0,0 0 0.5'",
                    text, variation->key);
}

bool variations_read(Variations *variations, int count, char *const *texts) {
    for (int t = 0; t < count && !error_pending(); t++) {
        const char *equals = strchr(texts[t], '=');
        if (!equals || !memchr(texts[t], '.', (size_t)(equals - texts[t])))
            return error_raise(EXIT_BAD_INPUT,
                               "--vary %.80s: expected a key and its values, as in --vary "
                               "binary.mass_ratio=1,2,4",
                               texts[t]);
        Variation variation = {.key = setting_key(texts[t])};
        check_key(variations, &variation, texts[t]);
        for (const char *mark = equals; mark; mark = strchr(mark + 1, ','))
            add_value(&variation, texts[t], mark + 1, strcspn(mark + 1, ","));
        LIST_PUSH(*variations, variation);
    }
    return !error_pending();
}

void variations_release(Variations *variations) {
    for (int v = 0; v < variations->count; v++) {
        free(variations->at[v].key);
        texts_release(&variations->at[v].values);
    }
    free(variations->at);
}

double variations_count(const Variations *variations) {
    double count = 1;
    for (int v = 0; v < variations->count; v++)
        count *= variations->at[v].values.count;
    return count;
}

Texts variations_settings(const Variations *variations, int combination) {
    Texts settings = {0};
    int stride = (int)variations_count(variations);
    for (const Variation *v = variations->at; v < variations->at + variations->count; v++) {
        stride /= v->values.count;
        LIST_PUSH(settings, text_format("%s=%s", v->key,
                                        v->values.at[combination / stride % v->values.count]));
    }
    return settings;
}

char *parameter_spelling(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = table_find(key, &number);
    if (!row || (!parameter_given(parameters, key) && !row->fallback))
        return NEW(char, 1);
    if (row->type == ROW_TEXT || row->type == ROW_CHOICE)
        return text_format("%s", parameter_given(parameters, key) ? parameter_text(parameters, key)
                                                                  : row->fallback);
    Value value = {0};
    if (!parameter_given(parameters, key))
        value = value_default(row);
    else if (row->type == ROW_VECTOR)
        parameter_vector(parameters, key, value.numbers);
    else
        value.numbers[0] = parameter_real(parameters, key);
    // Adding zero turns -0 into 0.
    for (int d = 0; d < 3; d++)
        value.numbers[d] += 0.0;
    char *text = value_format(row, &value);
    value_release(&value);
    return text;
}
