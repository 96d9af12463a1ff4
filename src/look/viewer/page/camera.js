// The projection of the server's pictures: equirectangular, true to scale at the centre.

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The same meridian between 180 W and 180 E. */
export const wrapped = (lon) => lon - 360 * Math.round(lon / 360);

/** A view that never changes. Positions are [lon, lat]; pixels are [x, y]. */
export class Camera {
  /** `optics` holds the server's constants; `scale` is 10000 for 1:10,000. */
  constructor(optics, [lon, lat], scale, [width, height]) {
    Object.assign(this, { optics, lon, lat, scale, width, height });
    this.north = 1 / (scale * optics.degrees_per_pixel);
    this.east = this.north * Math.max(Math.cos((lat * Math.PI) / 180), optics.least_squeeze);
  }

  static fitting(optics, [west, south, east, north], size) {
    const centre = [(west + east) / 2, (south + north) / 2];
    const trial = new Camera(optics, centre, 1, size);
    const scale = Math.max(((east - west) * trial.east) / size[0], ((north - south) * trial.north) / size[1]);
    return trial.with({ scale });
  }

  /** A changed view, kept within the scales that the server draws and between the poles. */
  with({ centre = [this.lon, this.lat], scale = this.scale, size = [this.width, this.height] }) {
    const { optics } = this;
    const wholeWorld = Math.max(360 / size[0], 180 / size[1]) / optics.degrees_per_pixel;
    scale = clamp(scale, optics.closest_scale, Math.min(wholeWorld, optics.farthest_scale));
    const reach = Math.max(0, 90 - (scale * optics.degrees_per_pixel * size[1]) / 2);
    return new Camera(optics, [centre[0], clamp(centre[1], -reach, reach)], scale, size);
  }

  project([lon, lat]) {
    return [this.width / 2 + (lon - this.lon) * this.east, this.height / 2 - (lat - this.lat) * this.north];
  }

  /** Projects a line at the turn of the earth nearest to the view, unbroken at 180 degrees. */
  projectLine(positions) {
    let last = this.lon;
    return positions.map(([lon, lat]) => this.project([(last += wrapped(lon - last)), lat]));
  }

  position([x, y]) {
    return [this.lon + (x - this.width / 2) / this.east, this.lat - (y - this.height / 2) / this.north];
  }

  /** The view, `factor` times closer, in which what is now at pixel `from` is at pixel `to`. */
  moved(from, to, factor = 1) {
    const [lon, lat] = this.position(from);
    const zoomed = this.with({ scale: this.scale / factor });
    // The width of a degree depends on the latitude, so that is settled first.
    const raised = zoomed.with({ centre: [zoomed.lon, zoomed.lat + lat - zoomed.position(to)[1]] });
    return raised.with({ centre: [raised.lon + lon - raised.position(to)[0], raised.lat] });
  }

  /** The CSS transform that lays a picture taken with `other` on this view. */
  transformOf(other) {
    const [x, y] = this.project(other.position([0, 0]));
    return `matrix(${this.east / other.east},0,0,${this.north / other.north},${x},${y})`;
  }
}
