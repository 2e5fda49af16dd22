#include "engine/geo/frame.h"

#define MAJOR_AXIS 6378137.0
#define FLATTENING (1 / 298.257223563)
#define ECCENTRICITY2 (FLATTENING * (2 - FLATTENING))

/* Up to this many metres, a bent chord is within a part in a billion of the geodesic. */
#define LONGEST_CHORD 10000

/* Keeps a unit of longitude from vanishing at a pole. */
#define LEAST_COSINE 1e-6

/* The radius of curvature across the meridian */
static double
prime_radius(double sine)
{
    return MAJOR_AXIS / sqrt(1 - ECCENTRICITY2 * sine * sine);
}

Scale
frame_scale(const Frame *frame, double y)
{
    double sine;
    double prime;

    if (!frame_is_angular(frame))
        return (Scale){1, 1};
    sine = sin(frame_radians(frame, y));
    prime = frame_radians(frame, prime_radius(sine));
    return (Scale){prime * fmax(sqrt(1 - sine * sine), LEAST_COSINE),
                   prime * (1 - ECCENTRICITY2) / (1 - ECCENTRICITY2 * sine * sine)};
}

double
frame_sphere_distance(double north, double east, double cosines)
{
    double along = sin(north / 2);
    double across = sin(east / 2);

    return 2 * EARTH_RADIUS *
           asin(sqrt(fmin(along * along + fmax(cosines, 0) * across * across, 1)));
}

/*
 * Vincenty's inverse method (1975).  Near the antipode it does not settle, and is 0.2% off at
 * worst.
 */
static double
geodesic(double latitude1, double latitude2, double east)
{
    double u1 = atan((1 - FLATTENING) * tan(latitude1));
    double u2 = atan((1 - FLATTENING) * tan(latitude2));
    double lambda = east;

    for (int round = 0; round < 100; round++)
    {
        double sine =
            hypot(cos(u2) * sin(lambda), cos(u1) * sin(u2) - sin(u1) * cos(u2) * cos(lambda));
        double cosine = sin(u1) * sin(u2) + cos(u1) * cos(u2) * cos(lambda);
        double sigma = atan2(sine, cosine);
        double azimuth = sine > 0 ? cos(u1) * cos(u2) * sin(lambda) / sine : 0; /* its sine */
        double rest = 1 - azimuth * azimuth;
        double middle = rest > 0 ? cosine - 2 * sin(u1) * sin(u2) / rest : 0;
        double twice = 2 * middle * middle - 1;
        double c = FLATTENING / 16 * rest * (4 + FLATTENING * (4 - 3 * rest));
        double next = east + (1 - c) * FLATTENING * azimuth *
                                 (sigma + c * sine * (middle + c * cosine * twice));
        double u = rest * ECCENTRICITY2 / (1 - ECCENTRICITY2);
        double a = 1 + u / 16384 * (4096 + u * (u * (320 - 175 * u) - 768));
        double b = u / 1024 * (256 + u * (u * (74 - 47 * u) - 128));
        double third = b / 6 * middle * (4 * sine * sine - 3) * (2 * twice - 1);

        if (fabs(next - lambda) < 1e-14)
            return MAJOR_AXIS * (1 - FLATTENING) * a *
                   (sigma - b * sine * (middle + b / 4 * (cosine * twice - third)));
        lambda = next;
    }
    return frame_sphere_distance(latitude2 - latitude1, east, cos(latitude1) * cos(latitude2));
}

double
frame_distance(const Frame *frame, Position a, Position b)
{
    double east = frame_east(frame, a.x, b.x);
    double latitudes[2];
    double from_axis[2];
    double heights[2];
    double across;
    double chord;

    if (!frame_is_angular(frame))
        return sqrt(east * east + (b.y - a.y) * (b.y - a.y));

    for (int i = 0; i < 2; i++)
    {
        double sine = sin(latitudes[i] = frame_radians(frame, i == 0 ? a.y : b.y));

        from_axis[i] = prime_radius(sine) * fabs(cos(latitudes[i]));
        heights[i] = prime_radius(sine) * (1 - ECCENTRICITY2) * sine;
    }
    across = 2 * sin(frame_radians(frame, east) / 2);
    chord = sqrt((from_axis[1] - from_axis[0]) * (from_axis[1] - from_axis[0]) +
                 (heights[1] - heights[0]) * (heights[1] - heights[0]) +
                 from_axis[0] * from_axis[1] * across * across);
    if (chord > LONGEST_CHORD)
        return geodesic(latitudes[0], latitudes[1], frame_radians(frame, east));
    return chord * (1 + chord * chord / (24 * EARTH_RADIUS * EARTH_RADIUS));
}
