// Lists of sites in the forms that users bring.
#include "common/file_notes.h"
#include "common/text.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/models/cell/deployment/sites/geography.h"
#include "waveform/models/cell/vran/topology/ran.h"

#define POINT(properties, coordinates)                                                             \
    "{\"type\":\"Feature\",\"properties\":{" properties "},"                                       \
    "\"geometry\":{\"type\":\"Point\",\"coordinates\":[" coordinates "]}}"
#define COLLECTION(members, features)                                                              \
    "{\"type\":\"FeatureCollection\"," members "\"features\":[" features "]}"
#define SYSTEM(name) "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"" name "\"}},"
#define GEOMETRY "fidelity=geometry ues_per_ru=100 replicas=4"

static char notes[4000];

// The rows in their shortest form, or the error. It also fills `notes`.
static const char *tidy(const char *text) {
    static ws_error_t result;
    FILE *listener = fmemopen(notes, sizeof notes, "w");
    ws_file_notes_listen(listener, "f");
    char *written = ws_file_format_tidy(&ws_sites_format, text, &result);
    ws_file_notes_listen(NULL, NULL);
    fclose(listener);
    if (written)
        ws_error_set(&result, NULL, "%s", strchr(written, '\n') + 1);
    free(written);
    return result.text;
}

static double distance_m(ws_xy_t a, ws_xy_t b) {
    return hypot(a.x - b.x, a.y - b.y);
}

// The lengths of a degree on the ellipsoid, by their series in the latitude.
static ws_xy_t degree_m(double latitude_deg) {
    const double angle = latitude_deg * M_PI / 180;
    return (ws_xy_t){111412.877 * cos(angle) - 93.504 * cos(3 * angle) + 0.118 * cos(5 * angle),
                     111132.953 - 559.850 * cos(2 * angle) + 1.175 * cos(4 * angle)};
}

TEST(the_projection_keeps_lengths_and_north_anywhere_on_earth) {
    for (int trial = 0; trial < 500; trial++) {
        const ws_xy_t origin = {fmod(trial * 271.77, 360) - 180, fmod(trial * 91.17, 160) - 80};
        const ws_xy_t position = {origin.x + sin(trial) / 3, origin.y + cos(trial) / 3};
        const ws_xy_t here_m = ws_project(origin, position);
        const ws_xy_t east_m = ws_project(origin, (ws_xy_t){position.x + 0.01 - 360, position.y});
        const ws_xy_t north_m = ws_project(origin, (ws_xy_t){position.x, position.y + 0.01});
        assert_near(distance_m(here_m, east_m), degree_m(position.y).x / 100, 0.02);
        assert_near(distance_m(here_m, north_m), degree_m(position.y + 0.005).y / 100, 0.02);
        assert_near(atan2(here_m.x - north_m.x, north_m.y - here_m.y) * 180 / M_PI,
                    ws_north_offset_deg(origin, position), 0.001);
    }
}

TEST(an_angle_is_read_in_every_usual_notation) {
    static const char *const SOUTH[] = {"-12.5125",
                                        "-12,5125",
                                        "12.5125S",
                                        "s 12.5125",
                                        "12.5125\u00B0 S",
                                        "12\u00B030'45\"S",
                                        "12\u00BA 30\u2032 45\u2033 S",
                                        "-12\u00B030'45''",
                                        "12 30 45 S",
                                        "12 30 45s",
                                        "12-30-45.0S",
                                        "-12:30:45",
                                        "S12\u00B030.75'",
                                        "-12d30m45s",
                                        "12d 30m 45s S",
                                        "123045S",
                                        "0123045,0S"};
    double degrees = 0;
    for (size_t i = 0; i < WS_COUNT_OF(SOUTH); i++) {
        assert_true(ws_parse_degrees(SOUTH[i], "NS", &degrees));
        assert_near(degrees, -12.5125, 1e-12);
    }
    assert_true(ws_parse_degrees("12d30m45s", "NS", &degrees) && degrees > 0);
    assert_true(ws_parse_degrees("-0 30", "EW", &degrees) && degrees == -0.5);
    static const char *const WRONG[] = {"",        "N",       "12.5E", "-12N",
                                        "12 61 0", "12.5 30", "N12S",  "1 2 3 4"};
    for (size_t i = 0; i < WS_COUNT_OF(WRONG); i++)
        assert_false(ws_parse_degrees(WRONG[i], "NS", &degrees));
}

TEST(every_form_of_latitude_and_longitude_gives_the_same_sites) {
    static const char *const SAME[] = {
        "name,lon,lat\na,-3.5,40.25\nb,-3.4875,40.2625",
        ("Sites with lat, lon and more\nLatitude (deg);Longitude "
         "(deg)\n40,25;-3,500\n40,2625;-3,4875"),
        "lat,long\n40\u00B015'N,3\u00B030'W\n40\u00B015'45\"N,3\u00B029'15\"W",
        "lng,lat\n356.5,40.25\n356.5125,40.2625",
        "easting,northing,Sitelat,Sitelng\n1,2,40.25,-3.5\n3,4,40.2625,-3.4875",
        ("radio,mcc,net,area,cell,unit,lon,lat,range,samples\nLTE,1,1,1,1,0,-3.5,40.25,900,4\n"
         "LTE,1,1,1,2,0,-3.4875,40.2625,900,4"),
        "LTE,1,1,1,1,,-3.5,40.25,9,4,1,1,1,0\nNR,1,1,1,2,0,-3.4875,40.2625,9,4,1,1,1,0",
        ("COR_NB_DG_LAT;COR_NB_MN_LAT;COR_NB_SC_LAT;COR_CD_NS_LAT;COR_NB_DG_LON;COR_NB_MN_LON;"
         "COR_NB_SC_LON;COR_CD_EW_LON\n40;15;0;N;3;30;0;W\n40;15;45;N;3;29;15;W"),
        ("lat_degrees|lat_minutes|lat_seconds|long_degrees|long_minutes|long_seconds\n"
         "40|15||-3|30|\n40|15|45.0|-3|29|15"),
        "Latitude (\u00B0N),Longitude (\u00B0E)\n40.25,-3.5\n40.2625,-3.4875",
        "WGS84_LAT,Long_Dec\n40.25,-3.5\n40.2625,-3.4875",
        "tower_lat,tower_lon\n40.25,-3.5\n40.2625,-3.4875",
        ("lat_deg,lat_m,lat_s,lat_h,lon_d,lon_m,lon_s,lon_h\n40,15,0,N,3,30,0,W\n"
         "40,15,45,N,3,29,15,W"),
        "GPSLatitude,GPSLongitude,GPSLongitudeRef\n40.25,3.5,W\n40.2625,3.4875,W",
        "id;coordonnees\n1;40.25, -3.5\n2;40.2625,-3.4875",
        "WKT,id\nPOINT (-3.5 40.25),1\nPoint Z (-3.4875 40.2625 650),2",
        COLLECTION("", POINT("\"lat\":1", "-3.5,40.25") "," POINT("", "-3.4875,40.2625,650")),
        "{\"type\":\"MultiPoint\",\"coordinates\":[[-3.5,40.25],[-3.4875,40.2625]]}",
        "[{\"lat\":40.25,\"lon\":-3.5},{\"lon\":\"3.4875 W\",\"lat\":40.2625}]"};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++)
        assert_string_equal(tidy(SAME[i]), "0,0,,,3,,,macro\n1063.325,1388.069,,,3,,,macro\n");
    assert_string_equal(tidy("lon,lat\n179.995,0\n-179.995,0"),
                        "0,0,,,3,,,macro\n1113.195,0,,,3,,,macro\n");
}

TEST(every_form_of_eastings_and_northings_gives_the_same_sites) {
    static const char *const SAME[] = {
        "Easting,Northing\n530000,180250",
        "northing (km),easting (km),zone\n180.25,530,30U",
        "X,Y\n530000,180250",
        "x_m,y_m,lat,lon\n530000,180250,1,2",
        "east;north\n530000,000;180250,000",
        "NGR\nTQ 3000 8025",
        COLLECTION(SYSTEM("urn:ogc:def:crs:EPSG::27700"), POINT("", "530000,180250"))};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++)
        assert_string_equal(tidy(SAME[i]), "530000,180250,,,3,,,macro\n");
}

TEST(heights_powers_tilts_and_bearings_are_read_under_their_usual_headings) {
    static const char *const SAME[][2] = {
        {"height_m,power_dbm,tilt_deg,azimuth_deg", "30.48,40,6,330"},
        {"Antenna Height (ft),Tx Power (W),Downtilt,Azimuth (deg)", "100,10,6,120"},
        {"tower_height,agl,power_dbw,Electrical Tilt,Mechanical Tilt,bearing",
         "50,30.48,10,4,2,-240"},
        {"Height (ft AGL),PA Power (dBm),Mechanical Downtilt,Additional Electrical Downtilt,"
         "Azimuth (\u00B0 from true north)",
         "100,40,2,4,120"},
        {"Site Height,Mast Height,power,tilt,Bearing (deg true)", "430,30.48,40,6,120"},
        {"height,height_unit,power,tilt,azimuth", "100,ft,40,6,120"},
        {"Overall Height Above Ground (AGL),power,tilt,azimuth", "30.48,40,6,120"},
        {"Height,Power,Tilt,Direction", "100 ft,0.01 kW,6\u00B0,120\u00B0"},
        {"HEIGHT,TRANSMITTER_POWER,TRANSMITTER_POWER_UNIT,EIRP,TILT,AZIMUTH",
         "30.48,10000,mW,1,6,120"},
        {"rx_ant_height,structure_height,tx_ant_height,tx_power,tx_ant_elevation_angle,tx_ant_"
         "azimuth,bandwidth",
         "5,9,30.48,40,-6,120,5000"}};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++) {
        char text[300];
        snprintf(text, sizeof text, "x,y,%s\n0,0,%s", SAME[i][0], SAME[i][1]);
        assert_string_equal(tidy(text), "0,0,30.48,40,3,330,6,macro\n");
    }
    assert_string_equal(tidy("x,y,RS Power,height\n0,0,15.2,NaN"), "0,0,,,3,,,macro\n");
    assert_string_equal(tidy("x,y,erp_w\n0,0,1000"), "0,0,,,3,,,macro,62.15,1\n");
    assert_string_equal(tidy("x,y,Antennaht,Powerdbw,Maxpwrdbm\n0,0,9,28,62"),
                        "0,0,9,,3,,,macro,58,1\n");
}

static double mean_of(const char *sites, size_t histogram) {
    return cell_mean(run_cell(GEOMETRY " %s", sites_setting(sites)), histogram);
}

TEST(an_eirp_has_the_gain_of_the_antenna_in_it) {
    assert_near(mean_of("x,y,eirp_dbm\n0,0,58", WS_SINR_DB),
                mean_of("x,y,power_dbm\n0,0,40", WS_SINR_DB), 1e-4);
}

TEST(rows_become_sectors_and_repeats_are_left_out) {
    static const char *const CASES[][2] = {
        {"x,y,azimuth\n0,0,0\n500,0,90\n0,1,180",
         "0,0,,,1,90,,macro\n500,0,,,1,0,,macro\n0,1,,,1,270,,macro\n"},
        {"x,y,azimuth\n0,0,0\n500,0,90", "0,0,,,3,90,,macro\n500,0,,,3,0,,macro\n"},
        {"cell,x,y,azimuth\na,0,0,0\nb,500,0,omni", "0,0,,,1,90,,macro\n500,0,,,1,,,macro\n"},
        {"x,y,band\n0,0,macro\n0,0,small", "0,0,,,3,,,macro\n0,0,,,1,,,small\n"},
        {"x,y,band\n0,0,800\n0,0,n78\n9,0,800", "0,0,,,3,,,macro,,1\n9,0,,,3,,,macro,,3\n"},
        {"x,y,azimuth\n0,0,0\n0,0,360\n0,0,90", "0,0,,,1,90,,macro,,1\n0,0,,,1,0,,macro,,3\n"},
        {"x,y,sectors,azimuth\n0,0,2,0\n0,0,2,90", "0,0,,,1,90,,macro\n0,0,,,1,0,,macro\n"},
        {"x,y,sectors,height\n0,0,1,3\n0,0,1,6\n0,0,1,3", "0,0,3,,1,,,macro\n0,0,6,,1,,,macro\n"},
        {"x,y,azimuths\n0,0,0/90", "0,0,,,1,90,,macro,,1\n0,0,,,1,0,,macro,,1\n"},
        {POINT("\"azimuth\":[0,90]", "5,5"), "0,0,,,1,90,,macro,,1\n0,0,,,1,0,,macro,,1\n"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_string_equal(tidy(CASES[i][0]), CASES[i][1]);
}

// The larger list has more sites than a UE follows one by one.
TEST(a_row_for_each_sector_gives_the_figures_of_a_row_for_each_site) {
    for (int count = 1; count <= 81; count += 80) {
        char whole[2000] = "x_m,y_m\n", parted[8000] = "x_m,y_m,azimuth\n";
        for (int i = 0; i < 3 * count; i++) {
            const int x_m = i % count % 9 * 300, y_m = i % count / 9 * 300;
            if (i < count)
                ws_text_append(whole, sizeof whole, "%d,%d\n", x_m, y_m);
            ws_text_append(parted, sizeof parted, "%d,%d,%d\n", x_m, y_m, 60 + i / count * 120);
        }
        const char *const settings = "fidelity=geometry replicas=2";
        const cell_run_t *a = run_cell("%s %s", settings, sites_setting(whole));
        const cell_run_t *b = run_cell("%s %s", settings, sites_setting(parted));
        assert_near(cell_mean(b, WS_SIR_DB), cell_mean(a, WS_SIR_DB), 0.01);
        assert_near(cell_mean(b, WS_COUPLING_GAIN_DB), cell_mean(a, WS_COUPLING_GAIN_DB), 0.01);
    }
}

TEST(the_author_is_told_how_the_list_was_read) {
    tidy("Cell,lat,lon,Azimuth,power,owner,,range\na,-20,-70,0,40\nb,-20,-70,90,40\nc,-20.01,-70,0,"
         "40");
    static const char *const PARTS[] = {"2 sites with 3 sectors",
                                        "0 m by 1107 m",
                                        "20.00000 S, 70.00000 W",
                                        "Azimuth is a compass bearing",
                                        "taken as dBm",
                                        "a row is one sector",
                                        "ignored: Cell, owner, column 7, range\n"};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        assert_contains(notes, PARTS[i]);
    tidy("x_m,y_m,azimuth_deg\n0,0,30\n0,0,30");
    assert_contains(notes, "azimuth_deg counts anticlockwise");
    assert_contains(notes, "left out 1 row");
    tidy("x_m;y_m\n0;0\n500;1.000");
    assert_contains(notes, "1.000 is taken as a decimal point");
}

TEST(what_could_be_taken_in_a_wrong_sense_is_refused_with_the_cause) {
    static const char *const CASES[][2] = {
        {"x_m,y_m\n8.54,47.37\n8.55,47.38",
         "x_m and y_m are read as metres, but look like degrees"},
        {"X,Y\n-33.8651,151.2099\n-37.8136,144.9631", "look like degrees"},
        {"x_m,y_m\n179.99,-16.8\n-179.99,-16.8", "look like degrees"},
        {"x,y\n0,0\n0.5,0.866\n3,0", "call kilometres x_km"},
        {"x_m,y_m\n0.5123,0.3123\n0.5223,0.3188", "degrees lon and lat"},
        {"x,y,height,height_unit\n0,0,3,floors", "it is m or ft"},
        {"x,y,Azimuth (ccw)\n0,0,3", "if it is a compass bearing"},
        {"lat,lon\n151.2,-33.9", "may be swapped"},
        {"lon,lat\n530000,180250", "belong under easting and northing"},
        {"lon,lat\n8,47\n0,0", "line 3: the site is over 1000 km"},
        {"lon,lat\n8,47\n-172,-47", "over 1000 km"},
        {"lon,lat\n47N,8E", "lon cannot be '47N'"},
        {"lon,lat,lat_dir\n8,-47,N", "lat_dir cannot be 'N'"},
        {"easting,northing,zone\n1,2,31U\n3,4,32U", "give all in one zone"},
        {"x,y,power\n0,0,120", "as in power_w"},
        {"x,y,power_w\n0,0,0", "power_w cannot be '0'"},
        {"x,y,height\n0,0,3 storeys", "height cannot be"},
        {"x,y,Azimuth Deg\n0,0,0", "two ways"},
        {"x,y,azimuth_1,azimuth_2\n0,0,0,90", "as 0/120/240"},
        {"x,y,sectors,azimuth\n0,0,3,0/90", "2 values for 3 sectors"},
        {"x,y,tilt,mech_tilt\n0,0,3,2", "call it total_tilt or electrical_tilt"},
        {"{\"type\":\n\"Point\",,", "line 2: this is no valid JSON"},
        {"{\"sites\":[]}", "neither GeoJSON"},
        {COLLECTION("", POINT("", "8,47") ",{\"geometry\":null}"), "feature 2: it has no geometry"},
        {COLLECTION(SYSTEM("EPSG:3857"), POINT("", "950000,6000000")), "true metres"},
        {"<?xml version=\"1.0\"?><kml/>", "GeoJSON or CSV"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(tidy(CASES[i][0]), CASES[i][1]);
    // A hall is in the range of degrees too.
    assert_string_equal(tidy("x_m,y_m\n10.5,15\n14,15"),
                        "10.5,15,,,3,,,macro\n14,15,,,3,,,macro\n");
}

// Rows 1 and 2 are one site, row 3 repeats row 1, and row 4 is another site.
static const char *with_topology(const char *rows) {
    static char settings[300];
    char text[200];
    snprintf(text, sizeof text, "kind,name,site,cores\nlocal,a\n%s", rows);
    snprintf(settings, sizeof settings, "controller=static %s %s",
             sites_setting("x,y,azimuth\n0,0,0\n0,0,180\n0,0,0\n500,0,0"), topology_setting(text));
    return settings;
}

TEST(a_topology_names_a_site_by_its_first_row) {
    ws_point_t *point = point_of("cell", 1, "%s", with_topology("site,,1,5\nsite,,2,5\nsite,,4,7"));
    const ws_cell_settings_t settings = ws_cell_settings(point->params);
    ws_cell_layout_t *layout = ws_cell_layout_new(point->params);
    ws_error_t error;
    ws_ran_t *ran = ws_ran_new(point->params, &settings, layout, &error);
    const ws_node_t *paths[3][WS_TIERS];
    for (uint32_t ru = 0; ru < 3; ru++)
        ws_ran_path(ran, ru, paths[ru]);
    assert_ptr_equal(paths[0][WS_TIER_SITE], paths[1][WS_TIER_SITE]);
    assert_true(paths[0][WS_TIER_SITE]->equipment.cores == 5);
    assert_true(paths[2][WS_TIER_SITE]->equipment.cores == 7);
    assert_string_equal(paths[2][WS_TIER_SITE]->name, "site 4");
    ws_ran_destroy(ran);
    ws_cell_layout_destroy(layout);
    ws_point_destroy(point);
    assert_contains(refusal_of("cell", with_topology("site,,2,5")), "a sector of site 1");
    assert_contains(refusal_of("cell", with_topology("site,,1,5\nsite,,2,6")),
                    "a sector of site 1");
    assert_contains(refusal_of("cell", with_topology("site,,3,5")), "repeats an earlier one");
    assert_contains(refusal_of("cell", with_topology("site,,5,5")), "from 1 to 4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_projection_keeps_lengths_and_north_anywhere_on_earth),
        cmocka_unit_test(an_angle_is_read_in_every_usual_notation),
        cmocka_unit_test(every_form_of_latitude_and_longitude_gives_the_same_sites),
        cmocka_unit_test(every_form_of_eastings_and_northings_gives_the_same_sites),
        cmocka_unit_test(heights_powers_tilts_and_bearings_are_read_under_their_usual_headings),
        cmocka_unit_test(an_eirp_has_the_gain_of_the_antenna_in_it),
        cmocka_unit_test(rows_become_sectors_and_repeats_are_left_out),
        cmocka_unit_test(a_row_for_each_sector_gives_the_figures_of_a_row_for_each_site),
        cmocka_unit_test(the_author_is_told_how_the_list_was_read),
        cmocka_unit_test(what_could_be_taken_in_a_wrong_sense_is_refused_with_the_cause),
        cmocka_unit_test(a_topology_names_a_site_by_its_first_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
