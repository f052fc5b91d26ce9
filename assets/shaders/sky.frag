// The stars, and the halo where sunlight catches the air beyond the edge of the globe.
//
// This covers most of the screen, so it stays short and blends in display units.

precision highp float;

uniform sampler2D u_stars;
uniform vec3 u_sun_direction; // towards the sun, in eye space, of unit length

varying vec2 v_from_centre;
varying vec2 v_star_coord;

const vec3 DENSE_AIR = vec3(0.42, 0.46, 0.3);
const vec3 THIN_AIR = vec3(0.07, 0.24, 0.62);

void main() {
    float radius = max(length(v_from_centre), 1.0);
    float altitude = radius - 1.0;

    // Air on the sun's side of the globe is lit, and a little of the rest.
    float sun_height = dot(v_from_centre, u_sun_direction.xy) / radius;
    float air_light = clamp(sun_height + 0.38, 0.13, 1.0);

    // A wide blue glow, and its fourth power for the thin pale line at the horizon.
    float glow = 1.0 / (1.0 + 22.0 * altitude);
    glow *= glow;
    float horizon = glow * glow;
    vec3 halo = THIN_AIR * (glow * air_light * 1.2) + DENSE_AIR * (horizon * air_light);

    gl_FragColor = vec4(texture2D(u_stars, v_star_coord).rgb * (1.0 - glow) + halo, 1.0);
}
