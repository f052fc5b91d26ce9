// The globe's colour, built upwards: the ground, its lights, the clouds, then the air.
//
// Light only adds up correctly in linear units. Squaring a texel, and taking a square root at the
// end, is a cheap stand-in for the sRGB curve.

precision highp float;

uniform sampler2D u_surface;     // the colour of the ground and the sea
uniform sampler2D u_detail;      // red: clouds, green: city lights, blue: eastward slope
uniform float u_detail_strength; // 1 for the map that u_detail was made for, 0 for any other

varying vec2 v_tex_coord;
varying vec2 v_sunward_coord;
varying float v_sun_height;
varying float v_sun_east;
varying float v_facing;
varying vec3 v_glint_offset;

const vec3 NOON = vec3(1.6, 1.54, 1.48);
const vec3 SUNSET = vec3(2.3, 0.8, 0.06);
const vec3 MOONLIGHT = vec3(0.004, 0.010, 0.030);
const vec3 LAMPLIGHT = vec3(1.9, 0.95, 0.3);
const vec3 AIR = vec3(0.2, 0.5, 1.25);

// Picks sharper mipmaps: the slanting parts of a sphere otherwise blur long before they would alias.
const float SHARPEN = -0.6;

void main() {
    vec3 surface = texture2D(u_surface, v_tex_coord, SHARPEN).rgb;
    vec3 detail = texture2D(u_detail, v_tex_coord, SHARPEN).rgb;
    float cloud = detail.r * u_detail_strength;
    float sunward_cloud = texture2D(u_detail, v_sunward_coord).r * u_detail_strength;

    // Nothing but water is much bluer than it is red, so the map needs no mask.
    float water = clamp((surface.b - surface.r) * 7.0 - 0.3, 0.0, 1.0);

    // The air carries some daylight a little way past the terminator. It also scatters the blue
    // out of a low sun, which leaves that band orange.
    float daylight = max(v_sun_height + 0.1, 0.0);
    vec3 sun = mix(SUNSET, NOON, min(daylight * 2.6, 1.0)) * min(daylight * 6.0, 1.0);

    // Ground that rises to the east faces west, away from a morning sun.
    float slope = (detail.b - 0.5) * u_detail_strength;
    float ground_light = max(daylight - slope * v_sun_east * 0.8, 0.0) * (1.0 - 0.7 * sunward_cloud);

    // Waves spread the sun's reflection into a bright core with a wide skirt.
    float glint = 1.0 / (1.0 + 75.0 * dot(v_glint_offset, v_glint_offset));
    glint *= glint * water * (0.55 * u_detail_strength);

    vec3 ground = (surface * surface + glint * vec3(1.0, 0.9, 0.62)) * (sun * ground_light + MOONLIGHT);

    // The lamps come on at dusk.
    float night = clamp(0.7 - 6.0 * v_sun_height, 0.0, 1.0);
    ground += LAMPLIGHT * (detail.g * detail.g * night * u_detail_strength);

    // A cloud is brighter on the side where there is less cloud between it and the sun.
    float cloud_light = daylight * 1.05 + 0.06 + 0.22 * (cloud - sunward_cloud);
    vec3 colour = mix(ground, sun * max(cloud_light, 0.0) + MOONLIGHT, cloud * cloud * (2.0 - cloud));

    // Towards the edge of the disc the eye looks through more and more air. sky.frag carries the
    // same glow on outwards. The clamp matters with multisampling, which extrapolates varyings.
    float edge = clamp(1.0 - v_facing, 0.0, 1.0);
    edge *= edge;
    float haze = 0.016 + edge * (0.16 + 0.8 * edge);
    float air_light = clamp(v_sun_height + 0.3, 0.0, 1.0);
    colour = mix(colour, AIR * (air_light * air_light + 0.02), haze);

    // Roll the highlights off so that bright cloud keeps its shape.
    gl_FragColor = vec4(sqrt(colour / (0.75 + 0.4 * colour)), 1.0);
}
