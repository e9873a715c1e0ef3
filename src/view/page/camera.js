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
        this.turn = flat ? 0 : 0.6;
        this.tilt = flat ? Math.PI / 2 : 0.38;
        this.zoom = 1;
        canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);
        canvas.onpointermove = event => {
            if (event.buttons) {
                this.turn -= event.movementX / 200;
                this.tilt = Math.max(-1.5708, Math.min(1.5708, this.tilt + event.movementY / 200));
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
     * @returns {{view: number[], lens: number[]}} A matrix by columns; and x, y, near and far.
     */
    look(target, distance, span, aspect) {
        const right = [Math.cos(this.turn), Math.sin(this.turn), 0];
        const [level, rise] = [Math.cos(this.tilt), Math.sin(this.tilt)];
        const back = [right[1] * level, -right[0] * level, rise];
        const up = [-right[1] * rise, right[0] * rise, level];
        const away = distance / this.zoom;
        const eye = target.map((value, axis) => value + away * back[axis]);
        const axes = [right, up, back];
        const view = [0, 1, 2].flatMap(axis => [...axes.map(each => each[axis]), 0]);
        const focal = distance > 0 ? FOCAL_LENGTH : this.zoom * FOCAL_LENGTH / 2;
        return {view: [...view, ...axes.map(each => -dot(each, eye)), 1],
                lens: [focal / aspect, focal, Math.max(away, span / 2) / 60, away + 40 * span]};
    }
}
