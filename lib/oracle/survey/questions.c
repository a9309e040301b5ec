/* What the rest of the oracle asks of a survey. It answers by itself, or through its parts. */
#include "oracle/survey/parts.h"

mis_status mis_survey_converges(mis_survey *survey, uint32_t power, const size_t *groups,
                                size_t count, mis_finding *converges, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    return (survey->parts != NULL ? mis_parts_converge : mis_survey_own_converges)(
        survey, power, (mis_mixture_of){count, groups}, converges, error);
}

mis_status mis_survey_covers(mis_survey *survey, const size_t *groups, size_t count,
                             mis_finding *covers, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    return (survey->parts != NULL ? mis_parts_cover : mis_survey_own_covers)(
        survey, (mis_mixture_of){count, groups}, covers, error);
}

mis_status mis_survey_table(mis_survey *survey, mis_table_request request, const mis_table **table,
                            const char **reason, mis_error *error)
{
    *table = NULL;
    MIS_TRY(mis_survey_define_set(survey, error));
    if (request.level >= MIS_SURVEY_LEVELS) {
        *reason = "there is no finer table";
        return MIS_OK;
    }
    return (survey->parts != NULL ? mis_parts_table : mis_survey_own_table)(survey, request, table,
                                                                            reason, error);
}
