#include "store/tables/measure_info.h"

#include <fnmatch.h>
#include <string.h>

MeasureInfo measure_table_at(const MeasureTable *table, size_t number) {
    const MeasureInfo *declared = table->info ? &table->info[number] : table->info_at(number);
    MeasureInfo info = declared ? *declared : (MeasureInfo){0};
    if (info.name && table->is_dimensionless && strcmp(info.unit, "rad") != 0) {
        info.unit = "";
    }
    return info;
}

MeasureInfo measure_table_find(const MeasureTable *table, const char *name) {
    for (size_t i = 0;; i++) {
        const MeasureInfo info = measure_table_at(table, i);
        if (!info.name || fnmatch(info.name, name, 0) == 0) {
            return info;
        }
    }
}
