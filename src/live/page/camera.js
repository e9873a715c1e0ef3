// Orbits a place, or looks out from it. Drag to turn, and scroll to zoom.

const FOCAL_LENGTH = 2.2;

/**
 * @param {number[]} a
 * @param {number[]} b
 */
function dot(a, b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export class Camera {
    /**
     * @param {HTMLCanvasElement} canvas
     * @param {boolean} flat
     */
    constructor(canvas, flat) {
        this.azimuth = flat ? 0 : 0.6;
        this.elevation = flat ? Math.PI / 2 : 0.38;
        this.zoom = 1;
        canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);
        canvas.onpointermove = event => {
            if (event.buttons) {
                this.azimuth -= event.movementX / 200;
                this.elevation = Math.max(-1.5708, Math.min(1.5708, this.elevation + event.movementY / 200));
            }
        };
        canvas.addEventListener("wheel", event => {
            event.preventDefault();
            this.zoom = Math.max(0.02, Math.min(200, this.zoom * Math.exp(-event.deltaY / 600)));
        }, {passive: false});
    }

    /**
     * @param {number[]} target
     * @param {number} distance At no zoom; 0 to stand at the target.
     * @param {number} span Of the scene.
     * @param {number} aspect
     * @returns {{view: number[], projection: number[]}} A matrix by columns; and x, y, near and far.
     */
    look(target, distance, span, aspect) {
        const right = [Math.cos(this.azimuth), Math.sin(this.azimuth), 0];
        const [level, rise] = [Math.cos(this.elevation), Math.sin(this.elevation)];
        const back = [right[1] * level, -right[0] * level, rise];
        const up = [-right[1] * rise, right[0] * rise, level];
        const away = distance / this.zoom;
        const eye = target.map((value, axis) => value + away * back[axis]);
        const axes = [right, up, back];
        const view = [0, 1, 2].flatMap(axis => [...axes.map(each => each[axis]), 0]);
        const focal = distance > 0 ? FOCAL_LENGTH : this.zoom * FOCAL_LENGTH / 2;
        return {view: [...view, ...axes.map(each => -dot(each, eye)), 1],
                projection: [focal / aspect, focal, Math.max(away, span / 2) / 60, away + 40 * span]};
    }
}
