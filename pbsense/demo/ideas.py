"""The proposals of the demo city. All are fictional."""

from typing import NamedTuple

CITY_WIDE, HARBOUR, HILLSIDE = "City-wide", "Harbour", "Hillside"
STREETS, AIR, NATURE, PUBLIC = "Streets", "Air and noise", "Parks and water", "Public life"


class Idea(NamedTuple):
    fund: str
    category: str
    dollars: int
    title: str
    text: str
    task: str = ""  # done once at each of `places`
    places: str = ""


# fmt: off
IDEAS = (
    Idea(CITY_WIDE, STREETS, 2400, "Count bikes on the three bridges",
         "Nobody knows how many people cycle across the river. Rush-hour counts would show which bridge needs a protected lane first.",
         "Count bikes", "Mill Bridge, Iron Bridge, Station Bridge"),
    Idea(CITY_WIDE, AIR, 3600, "Air quality at school gates",
         "Measure fine dust at drop-off time, when engines idle next to children, so that schools can make the case for car-free streets.",
         "Measure fine dust", "Alder School, Quarry School, Dockside School, Orchard School"),
    Idea(CITY_WIDE, AIR, 1800, "Noise along the ring road",
         "Residents say that the new surface made the road louder. Readings from three streets will show whether it is over the limit.",
         "Measure noise", "Kiln Lane, Fern Close, Tannery Row"),
    Idea(CITY_WIDE, NATURE, 2800, "Is the river safe to swim in?",
         "Sample the water where people already swim, and publish the bacteria counts before the season starts.",
         "Sample the water", "the Weir, Willow Beach"),
    Idea(CITY_WIDE, STREETS, 1500, "Do the buses come when the timetable says?",
         "Log real arrival times at the busiest stops, to give the transit board figures in place of complaints.",
         "Log bus arrivals", "Market Square, the Hospital, College Gate"),
    Idea(CITY_WIDE, PUBLIC, 3200, "Step-free routes to public buildings",
         "Walk and wheel the way from the nearest stop to each building, noting every kerb, step and broken lift.",
         "Survey the route", "City Hall, the Library, the Clinic, the Pool"),
    Idea(CITY_WIDE, NATURE, 6500, "Forty street trees for the hottest blocks",
         "Plant and water young limes and oaks where summer pavements are too hot to stand on."),
    Idea(CITY_WIDE, AIR, 2100, "Map the city's heat islands",
         "Take air and surface temperatures on the same afternoon across town, to find where shade is needed most.",
         "Take temperatures", "the Bus Depot, Market Square, Linden Park"),
    Idea(CITY_WIDE, STREETS, 1200, "Speeding on residential streets",
         "Record speeds on two streets that drivers use as short cuts, before the council decides on speed humps.",
         "Record speeds", "Orchard Street, Chapel Road"),
    Idea(CITY_WIDE, PUBLIC, 4800, "Drinking fountains in three squares",
         "Frost-proof fountains with a bottle filler and a bowl for dogs, kept clean by the parks team."),
    Idea(CITY_WIDE, NATURE, 900, "Spring bird count",
         "Count birds by sight and song in the two largest parks, as a baseline for the new mowing plan.",
         "Count birds", "Linden Park, the Old Cemetery"),
    Idea(CITY_WIDE, STREETS, 1600, "Find the dark stretches on the way home",
         "Check lamps and sight lines on the paths from the station, and list the repairs in order of need.",
         "Check the lamps", "the Canal Path, Station Underpass"),
    Idea(CITY_WIDE, PUBLIC, 1400, "Queue times at city counters",
         "Time how long people really wait, so that opening hours can follow demand.",
         "Time the queue", "City Hall, the Permit Office"),
    Idea(CITY_WIDE, STREETS, 2700, "Pothole census by bike",
         "Ride the main cycle routes with a phone that records every jolt, and give the road crew a ranked list.",
         "Ride the route", "the North Loop, the River Route, the South Loop"),
    Idea(CITY_WIDE, PUBLIC, 7500, "A tool library at the central library",
         "Drills, ladders and sewing machines to borrow with a library card, and a bench for repairs."),
    Idea(CITY_WIDE, NATURE, 1100, "Which drains flood first?",
         "Photograph and grade the storm drains in the two lowest streets before the autumn rain.",
         "Inspect the drains", "Water Lane, Brook Street"),
    Idea(HARBOUR, AIR, 1800, "Ferry exhaust at the terminal",
         "Measure soot while ferries idle at the quay, to find out whether shore power would be worth its price.",
         "Measure soot", "Pier 1, Pier 2"),
    Idea(HARBOUR, NATURE, 1200, "What washes up on our beach?",
         "Sort and weigh litter along the tide line, to trace where it comes from.",
         "Sort litter", "North Beach, the Slipway, the Breakwater"),
    Idea(HARBOUR, STREETS, 1000, "Trucks on Net Loft Road",
         "Count the heavy trucks that ignore the signed route to the port.",
         "Count trucks", "Net Loft Road, Customs Corner"),
    Idea(HARBOUR, PUBLIC, 3400, "Benches and shade on the promenade",
         "Eight benches with armrests, half of them under sails, so that older residents can walk its whole length."),
    Idea(HARBOUR, AIR, 1400, "Noise from the café quarter",
         "Take readings outside homes, as common ground for talks between neighbours and owners.",
         "Measure noise", "Anchor Street, Rope Walk"),
    Idea(HARBOUR, STREETS, 800, "Who parks at the fish market?",
         "Note how long cars stay, to see whether short-stay bays would help the stalls.",
         "Survey parking", "the East Lot, the West Lot"),
    Idea(HARBOUR, NATURE, 1500, "Eelgrass in the inner bay",
         "Map the beds from kayaks at low tide, before the dredging plan is final.",
         "Map eelgrass", "the Inner Bay, Gull Point"),
    Idea(HARBOUR, PUBLIC, 2200, "A mural for the sea wall",
         "Two hundred feet of grey concrete, painted with the youth club over one summer."),
    Idea(HILLSIDE, STREETS, 1200, "A safe crossing for Quarry School",
         "Count children and near misses at two corners, to choose the right place for a crossing.",
         "Watch the crossing", "Quarry Corner, Steep Street"),
    Idea(HILLSIDE, AIR, 1600, "Wood smoke in the hollow",
         "Smoke settles between the hills on still days. Find out how bad it gets, and where.",
         "Measure smoke", "the Hollow, Ridge Road"),
    Idea(HILLSIDE, PUBLIC, 4200, "A new playground at Beacon Green",
         "Replace the closed climbing frame, and add a swing that takes a wheelchair."),
    Idea(HILLSIDE, NATURE, 900, "Test the soil in the allotments",
         "The plots lie on an old workshop site. Check for lead before the waiting list is opened.",
         "Take soil samples", "the Upper Plots, the Lower Plots"),
    Idea(HILLSIDE, STREETS, 1100, "Grade the public stairways",
         "Rate the steps, rails and lighting of the stairways that link the hill to the tram.",
         "Inspect the steps", "Jacob's Ladder, Chapel Steps"),
    Idea(HILLSIDE, PUBLIC, 700, "Where phones have no signal",
         "Walk the upper streets and log the gaps, since some homes cannot call for help.",
         "Log the signal", "Ridge Road, Beacon Lane"),
    Idea(HILLSIDE, NATURE, 1300, "Bees and butterflies on the verges",
         "Compare mown verges with wild ones, to settle the argument with numbers.",
         "Count insects", "Meadow Way, Ridge Road"),
    Idea(HILLSIDE, STREETS, 2600, "Covered bike parking at the tram stop",
         "Twenty lit, roofed stands, so that the ride downhill can end at the tram."),
)
# fmt: on
