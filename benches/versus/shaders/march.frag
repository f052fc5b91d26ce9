#version 300 es
precision highp float;
uniform float u_time;
in vec2 v_place;
out vec4 color;

const vec3 SUN = vec3(-0.48, 0.8, 0.36);

// The distance to the nearest thing, and which thing that is.
vec2 nearest(vec3 p) {
    vec2 best = vec2(p.y + 0.6, 0.0);
    float ball = length(p - vec3(-1.1, 0.1 + 0.1 * sin(u_time), 0.0)) - 0.6;
    if (ball < best.x) best = vec2(ball, 1.0);
    float box = length(max(abs(p - vec3(1.2, -0.1, 0.0)) - 0.4, 0.0)) - 0.1;
    if (box < best.x) best = vec2(box, 2.0);
    float ring = length(vec2(length(p.xy) - 0.45, p.z + 0.8)) - 0.15;
    if (ring < best.x) best = vec2(ring, 3.0);
    return best;
}

float sunlight(vec3 p) {
    float light = 1.0, t = 0.05;
    for (int i = 0; i < 16 && t < 3.0; i++) {
        float gap = nearest(p + SUN * t).x;
        if (gap < 0.001) return 0.0;
        light = min(light, 8.0 * gap / t);
        t += max(gap, 0.05);
    }
    return light;
}

void main() {
    vec3 eye = vec3(0.0, 0.8, 3.0);
    vec3 ray = normalize(vec3(v_place * vec2(1.78, 1.0) - vec2(0.0, 0.6), -2.0));
    vec3 sky = vec3(0.5, 0.7, 0.95) - 0.6 * ray.y;
    float t = 0.0;
    vec2 hit;
    for (int i = 0; i < 48; i++) {
        hit = nearest(eye + ray * t);
        if (hit.x < 0.002 * t || t > 12.0) break;
        t += hit.x;
    }
    if (t > 12.0) {
        color = vec4(sky, 1.0);
        return;
    }
    vec3 p = eye + ray * t;
    vec2 e = vec2(0.01, 0.0);
    vec3 normal = normalize(vec3(nearest(p + e.xyy).x, nearest(p + e.yxy).x, nearest(p + e.yyx).x) - nearest(p).x);
    vec3 paint;
    if (hit.y < 0.5) paint = vec3(0.55 + 0.25 * sin(4.0 * p.x) * sin(4.0 * p.z));
    else if (hit.y < 1.5) paint = vec3(0.9, 0.25, 0.2);
    else if (hit.y < 2.5) paint = vec3(0.2, 0.7, 0.3) + 0.1 * cos(20.0 * p.y);
    else paint = vec3(0.95, 0.75, 0.2);
    float light = dot(normal, SUN);
    light = light > 0.0 ? light * sunlight(p) : 0.0;
    float shine = pow(max(dot(reflect(ray, normal), SUN), 0.0), 24.0);
    color = vec4(mix(paint * (0.25 + light) + shine * light, sky, t * t / 144.0), 1.0);
}
