//! The shaders of the three passes.

/// Also the length of the array in [`AROUND_LIGHT`].
pub const LIGHTS: usize = 96;

/// A grid of balls, or with one instance the floor.
pub const SOLID: &str = "#version 300 es
    in vec3 a_position, a_normal;
    uniform mat4 u_camera;
    uniform int u_columns;
    out vec3 v_normal;
    out vec4 v_color;
    void main() {
        vec2 cell = vec2(gl_InstanceID % u_columns, gl_InstanceID / u_columns) - float(u_columns - 1) / 2.0;
        vec3 middle = u_columns > 1 ? vec3(cell.x * 1.6, 0.45, cell.y * 1.6) : vec3(0.0);
        v_normal = a_normal;
        v_color = vec4(vec3(u_columns > 1 ? 0.9 : 0.5), 0.0);
        gl_Position = u_camera * vec4(middle + a_position, 1.0);
    }";

/// A ball around each light: a small one to see, or a large one that holds all that it lights.
pub const AROUND_LIGHT: &str = "#version 300 es
    struct Light { vec4 place; vec4 color; };
    layout(std140) uniform Lights { Light lights[96]; };
    in vec3 a_position;
    uniform mat4 u_camera;
    uniform float u_share_of_reach;
    out vec3 v_normal;
    out vec4 v_color;
    flat out vec4 v_place;
    void main() {
        v_place = lights[gl_InstanceID].place;
        v_color = lights[gl_InstanceID].color;
        v_normal = a_position;
        gl_Position = u_camera * vec4(v_place.xyz + a_position * v_place.w * u_share_of_reach, 1.0);
    }";

/// Writes two textures at once. The colour's alpha is how much it glows.
pub const SURFACE: &str = "#version 300 es
    precision highp float;
    in vec3 v_normal;
    in vec4 v_color;
    layout(location = 0) out vec4 color;
    layout(location = 1) out vec4 normal;
    void main() {
        color = v_color;
        normal = vec4(normalize(v_normal), 0.0);
    }";

pub const LIGHT: &str = "#version 300 es
    precision highp float;
    uniform highp sampler2D u_normals, u_depths;
    uniform mat4 u_pixel_to_world;
    uniform vec3 u_eye;
    in vec4 v_color;
    flat in vec4 v_place;
    out vec4 light;
    void main() {
        ivec2 pixel = ivec2(gl_FragCoord.xy);
        vec4 world = u_pixel_to_world * vec4(gl_FragCoord.xy, texelFetch(u_depths, pixel, 0).r, 1.0);
        vec3 point = world.xyz / world.w, normal = texelFetch(u_normals, pixel, 0).xyz;
        vec3 to_light = normalize(v_place.xyz - point);
        float falloff = max(1.0 - distance(v_place.xyz, point) / v_place.w, 0.0);
        float shine = pow(max(dot(normal, normalize(to_light + normalize(u_eye - point))), 0.0), 48.0);
        light = vec4(v_color.rgb * falloff * falloff * max(dot(normal, to_light), 0.0) * (6.0 + 12.0 * shine), 1.0);
    }";

pub const WHOLE_VIEW: &str = "#version 300 es
    void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); }";

pub const TONE_MAP: &str = "#version 300 es
    precision highp float;
    uniform highp sampler2D u_colors, u_light;
    out vec4 color;
    void main() {
        vec4 surface = texelFetch(u_colors, ivec2(gl_FragCoord.xy), 0);
        vec3 light = texelFetch(u_light, ivec2(gl_FragCoord.xy), 0).rgb;
        color = vec4(sqrt(1.0 - exp(-surface.rgb * (light + 12.0 * surface.a))), 1.0);
    }";
