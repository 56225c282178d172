#include "waveform/models/cell/deployment/sites/headings.h"

#include "common/memory.h"
#include "common/pattern.h"
#include "common/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

// A heading or a unit in lower case, without all that is no letter or digit.
typedef struct {
    char text[64];
} word_t;

static const ws_site_unit_t UNITS[] = {
    {"m", "m metre metres meter meters", WS_LENGTH, 1, false},
    {"km", "km", WS_LENGTH, 1000, false},
    {"ft", "ft feet foot", WS_LENGTH, 0.3048, false},
    {"dBm", "dbm", WS_POWER, 0, true},
    {"dBW", "dbw", WS_POWER, 30, true},
    {"W", "w watt watts", WS_POWER, 1e3, false},
    {"kW", "kw", WS_POWER, 1e6, false},
    {"mW", "mw", WS_POWER, 1, false},
    {"degrees", "deg degs degree degrees dd dms", WS_ANGLE, 1, false},
    {"radians", "rad radians", WS_ANGLE, 57.29577951308232, false}};

// A heading is one of the names, perhaps after one of these and before a unit. Of two columns for a
// quantity, that of the earlier name counts.
static const char PREFIXES[] = "antenna ant txantenna txant tx transmit transmitter cell sector bs "
                               "site station gps tower mast point wgs84 decimal";

// Words that may stand before or after the unit, and change nothing.
static const char *const QUALIFIERS[WS_SITE_QUANTITIES] = {
    [WS_SITE_LONGITUDE] = "dec decimal wgs84 nad83 etrs89 e",
    [WS_SITE_LATITUDE] = "dec decimal wgs84 nad83 etrs89 n",
    [WS_SITE_HEIGHT] = "agl aboveground overground level",
    [WS_SITE_AZIMUTH] = "true from north n tn clockwise cw"};

// clang-format off
static const struct {
    ws_site_quantity_t quantity;
    ws_dimension_t dimension;
    const char *names;
    unsigned sense;
    const char *unit; // if the heading has none
} HEADINGS[] = {
    {WS_SITE_LONGITUDE, WS_ANGLE,
     "longitude lon long lng longitud lond longd lngengrad laengengrad sidlong cornbdglon", 0, NULL},
    {WS_SITE_LATITUDE, WS_ANGLE, "latitude lat latitud latd breitengrad sidlat cornbdglat", 0, NULL},
    {WS_SITE_EASTING, WS_LENGTH,
     "easting eastings east utme utmx utmeasting rechtswert ostwert x xcoord "
     "xcoordinate coordx posx xpos", 0, NULL},
    {WS_SITE_NORTHING, WS_LENGTH,
     "northing northings north utmn utmy utmnorthing hochwert nordwert y ycoord "
     "ycoordinate coordy posy ypos", 0, NULL},
    {WS_SITE_LATITUDE_LONGITUDE, WS_NO_DIMENSION,
     "latlon latlong latlng latitudelongitude coordonnees coordonnes geopoint "
     "geopoint2d", 0, NULL},
    {WS_SITE_WKT, WS_NO_DIMENSION, "wkt geometry geom thegeom", 0, NULL},
    {WS_SITE_GRID_REFERENCE, WS_NO_DIMENSION, "ngr gridref gridreference osgridref", 0, NULL},
    {WS_SITE_MINUTES, WS_NO_DIMENSION,
     "longitudeminutes longitudemin longminutes lonminutes longmin lonmin sidlongmin "
     "lonm longm cornbmnlon", 0, NULL},
    {WS_SITE_MINUTES + 1, WS_NO_DIMENSION,
     "latitudeminutes latitudemin latminutes latmin latm sidlatmin cornbmnlat", 0, NULL},
    {WS_SITE_SECONDS, WS_NO_DIMENSION,
     "longitudeseconds longitudesec longseconds lonseconds longsec lonsec sidlongsec "
     "lons longs cornbsclon", 0, NULL},
    {WS_SITE_SECONDS + 1, WS_NO_DIMENSION,
     "latitudeseconds latitudesec latseconds latsec lats sidlatsec cornbsclat", 0, NULL},
    {WS_SITE_HEMISPHERE, WS_NO_DIMENSION,
     "longitudedirection longitudedir longdirection londirection longdir londir "
     "longitudehemisphere longituderef lonref longref longhem lonh longh "
     "lonhemisphere longhemisphere lonhem longew lonew ew sidlongew corcdewlon", 0, NULL},
    {WS_SITE_HEMISPHERE + 1, WS_NO_DIMENSION,
     "latitudedirection latitudedir latdirection latdir lathemisphere lathem latns ns "
     "latitudehemisphere latituderef latref lath sidlatns corcdnslat", 0, NULL},
    {WS_SITE_ZONE, WS_NO_DIMENSION, "utmzone mgazone zone", 0, NULL},
    // The antenna's own height is preferred to that of its mast. A site's height comes last, since
    // it may be an altitude.
    {WS_SITE_HEIGHT, WS_LENGTH,
     "heightagl heightaboveground aglheight agl height ht hgt "
     "hbs radcenter radcentre centerline heighttocenterraat aernbaltbas hauteur hhe "
     "hoehe antennenhhe antennenhoehe altura", 0, NULL},
    {WS_SITE_HEIGHT, WS_LENGTH,
     "mastheight towerheight structureheight heightofstructure "
     "overallheightaboveground structht stuctht supnmhaut siteheight", 0, NULL},
    {WS_SITE_POWER, WS_POWER,
     "power outputpower totalpower maxpower maxtxpower papower ptx puissance", 0, NULL},
    {WS_SITE_POWER, WS_POWER, "poweroutput", 0, "w"},
    // Regulators' lists have a bare tx_pwr in several units, so it counts only with one.
    {WS_SITE_POWER, WS_POWER, "pwrdbm", 0, "dbm"},
    {WS_SITE_POWER, WS_POWER, "pwrdbw", 0, "dbw"},
    {WS_SITE_POWER, WS_POWER, "pwrw", 0, "w"},
    {WS_SITE_EIRP, WS_POWER, "eirp powereirp maxeirp pire", 0, NULL},
    {WS_SITE_EIRP, WS_POWER, "erp maxerp", WS_OVER_DIPOLE, NULL},
    {WS_SITE_EIRP, WS_POWER, "powererp", WS_OVER_DIPOLE, "w"},
    {WS_SITE_HEIGHT_UNIT, WS_NO_DIMENSION, "heightunit heightunits heightuom", 0, NULL},
    {WS_SITE_POWER_UNIT, WS_NO_DIMENSION, "powerunit powerunits", 0, NULL},
    {WS_SITE_EIRP_UNIT, WS_NO_DIMENSION, "eirpunit eirpunits erpunit erpunits", 0, NULL},
    {WS_SITE_SECTORS, WS_NO_DIMENSION,
     "sectors nsectors numsectors numberofsectors noofsectors sectorcount", 0, NULL},
    {WS_SITE_AZIMUTH, WS_ANGLE, "aernbazimut azim", WS_OF_ONE_ANTENNA, NULL},
    {WS_SITE_AZIMUTH, WS_ANGLE,
     "azimuth azimuths azimut azi az bearing bearings compassbearing boresight "
     "orientation direction heading hauptstrahlrichtung", 0, NULL},
    {WS_SITE_TILT, WS_ANGLE, "totaltilt totaldowntilt tilt downtilt", 0, NULL},
    {WS_SITE_TILT, WS_ANGLE, "elevationangle elevangle uptilt", WS_UPWARDS, NULL},
    {WS_SITE_ELECTRICAL_TILT, WS_ANGLE,
     "electricaltilt electricaldowntilt electilt eltilt etilt edt tiltelectrical "
     "additionalelectricaldowntilt", 0, NULL},
    {WS_SITE_MECHANICAL_TILT, WS_ANGLE,
     "mechanicaltilt mechanicaldowntilt mechtilt mtilt mdt tiltmechanical", 0, NULL},
    {WS_SITE_BAND, WS_NO_DIMENSION, "band", 0, NULL}};

// These are recognised only in this spelling, and are preferred to all others.
static const struct {
    const char *heading;
    ws_site_quantity_t quantity;
    ws_dimension_t dimension;
    unsigned sense;
    const char *unit;
    const char *lookalikes; // shell patterns; NULL if a heading is never taken for a slip of this one
} OWN_HEADINGS[] = {
    {"x_m", WS_SITE_X_M, WS_LENGTH, 0, "m", NULL},
    {"y_m", WS_SITE_Y_M, WS_LENGTH, 0, "m", NULL},
    {"height_m", WS_SITE_HEIGHT, WS_LENGTH, 0, "m", "*height*"},
    {"power_dbm", WS_SITE_POWER, WS_POWER, 0, "dbm", "*power*"},
    {"sectors", WS_SITE_SECTORS, WS_NO_DIMENSION, 0, "", "*sectors*"},
    {"azimuth_deg", WS_SITE_AZIMUTH, WS_ANGLE, WS_FROM_X_AXIS, "deg", "*azimut* *bearing*"},
    {"tilt_deg", WS_SITE_TILT, WS_ANGLE, 0, "deg", "*tilt*"},
    {"source_row", WS_SITE_SOURCE_ROW, WS_NO_DIMENSION, 0, "", NULL},
    {"Powerdbw", WS_SITE_EIRP, WS_POWER, 0, "dbw", NULL}}; // of Ofcom's Sitefinder
// clang-format on

// Headings that look like one of ours, and are known to hold something else.
static const char OTHER_HEADINGS[] =
    "rx* receive* ue* *ground* *terrain* *sealevel* *amsl* *asl *aslm *haat* *clutter* *building* "
    "*unit *units *ind *indicator *type *class *supply* *source* *consumption* *weight* sector "
    "rspow* referencesignal* pilot* cpich* *epre*";
static const char CELL_HEADINGS[] =
    "cell cellid cellname sector sectorid sectorname sectorno sectornumber pci eci antennaid aerid";

static word_t word_of(const char *text) {
    word_t word = {""};
    for (size_t length = 0; *text && length + 1 < sizeof word.text; text++)
        if ((unsigned char)*text < 0x80 && isalnum((unsigned char)*text))
            word.text[length++] = (char)tolower((unsigned char)*text);
    return word;
}

// Takes the first of some words with spaces between them.
static bool take_word(const char **words, word_t *word) {
    const size_t length = strcspn(*words, " ");
    memcpy(word->text, *words, length);
    word->text[length] = '\0';
    *words += length + ((*words)[length] == ' ');
    return length > 0;
}

static bool matches_any(const char *text, const char *patterns) {
    for (word_t pattern; take_word(&patterns, &pattern);)
        if (ws_pattern_matches(pattern.text, text))
            return true;
    return false;
}

// NULL if the text has another start.
static const char *after(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

const ws_site_unit_t *ws_site_unit_named(const char *text, ws_dimension_t dimension) {
    const word_t word = word_of(text);
    for (size_t i = 0; *word.text && i < WS_COUNT_OF(UNITS); i++)
        if (UNITS[i].dimension == dimension && matches_any(word.text, UNITS[i].spellings))
            return &UNITS[i];
    return NULL;
}

// Whether the text has only qualifiers and, if `unit` is still NULL, one unit.
static bool read_ending(const char *text, const char *qualifiers, ws_dimension_t dimension,
                        const ws_site_unit_t **unit) {
    for (word_t piece; *text;) {
        size_t length = strlen(text);
        for (; length > 0; length--) { // the longest word first
            memcpy(piece.text, text, length);
            piece.text[length] = '\0';
            if (qualifiers && matches_any(piece.text, qualifiers))
                break;
            const char *name = after(piece.text, "in");
            if (!*unit && (*unit = ws_site_unit_named(name ? name : piece.text, dimension)))
                break;
        }
        if (length == 0)
            return false;
        text += length;
    }
    return true;
}

static ws_site_meaning_t meaning_of_name(const char *text) {
    size_t rank = WS_COUNT_OF(OWN_HEADINGS);
    for (size_t i = 0; i < WS_COUNT_OF(HEADINGS); i++) {
        const ws_dimension_t dimension = HEADINGS[i].dimension;
        const char *names = HEADINGS[i].names;
        for (word_t name; take_word(&names, &name); rank++) {
            const char *rest = after(text, name.text);
            const ws_site_unit_t *unit = NULL;
            if (!rest || !read_ending(rest, QUALIFIERS[HEADINGS[i].quantity], dimension, &unit))
                continue;
            if (!unit && HEADINGS[i].unit)
                unit = ws_site_unit_named(HEADINGS[i].unit, dimension);
            return (ws_site_meaning_t){HEADINGS[i].quantity, rank, dimension, unit,
                                       HEADINGS[i].sense};
        }
    }
    return (ws_site_meaning_t){.quantity = WS_SITE_QUANTITIES};
}

ws_site_meaning_t ws_site_heading_meaning(const char *heading) {
    for (size_t i = 0; i < WS_COUNT_OF(OWN_HEADINGS); i++) {
        const ws_dimension_t dimension = OWN_HEADINGS[i].dimension;
        if (strcasecmp(heading, OWN_HEADINGS[i].heading) == 0)
            return (ws_site_meaning_t){OWN_HEADINGS[i].quantity, 0, dimension,
                                       ws_site_unit_named(OWN_HEADINGS[i].unit, dimension),
                                       OWN_HEADINGS[i].sense};
    }
    // The prefix counts in the rank too: antenna_height is preferred to height, and that to
    // site_height.
    const word_t word = word_of(heading);
    const size_t prefix_ranks = sizeof PREFIXES;
    ws_site_meaning_t meaning = meaning_of_name(word.text);
    size_t prefix_rank = (size_t)(strstr(PREFIXES, "site") - PREFIXES);
    const char *prefixes = PREFIXES;
    for (word_t prefix; meaning.quantity == WS_SITE_QUANTITIES && take_word(&prefixes, &prefix);) {
        const char *rest = after(word.text, prefix.text);
        meaning = rest ? meaning_of_name(rest) : meaning;
        prefix_rank = (size_t)(prefixes - PREFIXES) - 1;
    }
    meaning.rank = meaning.rank * prefix_ranks + prefix_rank;
    return meaning;
}

bool ws_site_heading_is_known(const char *heading) {
    return ws_site_heading_meaning(heading).quantity != WS_SITE_QUANTITIES;
}

bool ws_site_heading_names_cells(const char *heading) {
    return matches_any(word_of(heading).text, CELL_HEADINGS);
}

const char *ws_site_heading_mistaken_for(const char *heading, ws_site_quantity_t quantity) {
    const word_t word = word_of(heading);
    if (matches_any(word.text, OTHER_HEADINGS))
        return NULL;
    for (size_t i = 0; i < WS_COUNT_OF(OWN_HEADINGS); i++) {
        const char *own = OWN_HEADINGS[i].heading;
        if (OWN_HEADINGS[i].quantity == quantity && OWN_HEADINGS[i].lookalikes &&
            (matches_any(word.text, OWN_HEADINGS[i].lookalikes) ||
             ws_text_distance(word.text, word_of(own).text) <= strlen(own) / 4))
            return own;
    }
    return NULL;
}

// "Azimuth (deg)" is a planning tool's compass bearing, but "Azimuth Deg" could also be another
// spelling of azimuth_deg.
bool ws_site_heading_is_either_azimuth(const char *heading) {
    return strcasecmp(heading, "azimuth_deg") != 0 && !strpbrk(heading, "([") &&
           strcmp(word_of(heading).text, "azimuthdeg") == 0;
}
