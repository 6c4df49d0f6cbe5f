import "@kitware/vtk.js/Rendering/OpenGL/Actor.js";
import "@kitware/vtk.js/Rendering/OpenGL/Camera.js";
import "@kitware/vtk.js/Rendering/OpenGL/PolyDataMapper.js";
import "@kitware/vtk.js/Rendering/OpenGL/Renderer.js";
import { type ColourMap, colourAt } from "@dualpore/plot";
import vtkDataArray from "@kitware/vtk.js/Common/Core/DataArray.js";
import vtkLookupTable from "@kitware/vtk.js/Common/Core/LookupTable.js";
import vtkPlane from "@kitware/vtk.js/Common/DataModel/Plane.js";
import vtkPolyData from "@kitware/vtk.js/Common/DataModel/PolyData.js";
import vtkActor from "@kitware/vtk.js/Rendering/Core/Actor.js";
import vtkMapper from "@kitware/vtk.js/Rendering/Core/Mapper.js";
import vtkRenderer from "@kitware/vtk.js/Rendering/Core/Renderer.js";
import vtkRenderWindow from "@kitware/vtk.js/Rendering/Core/RenderWindow.js";
import vtkOpenGLRenderWindow from "@kitware/vtk.js/Rendering/OpenGL/RenderWindow.js";
import { along, dot, type Projection, type Vector } from "./camera.ts";
import type { Clip, Layer } from "./hits.ts";
import type { Surface } from "./surface.ts";

const ORIGIN: Vector = [0, 0, 0];
/** From the middle of the domain to the eye, in local units: outside it from any side. */
const DISTANCE = 2;
const LEVELS = 255;

function lookupTable(name: ColourMap): vtkLookupTable {
  const table = vtkLookupTable.newInstance();
  table.setTable(Array.from({ length: LEVELS }, (_: unknown, i: number): number[] => colourAt(name, i / (LEVELS - 1))));
  return table;
}

/** A surface's two actors: its coloured triangles and its mesh lines. */
class Drawing {
  readonly faces = vtkActor.newInstance();
  readonly edges = vtkActor.newInstance();
  private readonly faceMapper = vtkMapper.newInstance({ interpolateScalarsBeforeMapping: true });
  private readonly edgeMapper = vtkMapper.newInstance({ scalarVisibility: false });
  private readonly plane = vtkPlane.newInstance();
  private shown: { surface?: Surface; fractions?: Float32Array; colours?: ColourMap } = {};

  constructor() {
    this.faces.setMapper(this.faceMapper);
    this.edges.setMapper(this.edgeMapper);
    this.edges.getProperty().set({ lighting: false, opacity: 0.3 });
    // Blended in the ordinary pass, which is far cheaper than VTK's order-independent one.
    this.edges.setForceOpaque(true);
  }

  set({ surface, clip }: Layer, fractions: Float32Array, colours: ColourMap): void {
    if (surface !== this.shown.surface) this.setSurface(surface);
    if (fractions !== this.shown.fractions) {
      const data: vtkPolyData = this.faceMapper.getInputData();
      data.getPointData().setScalars(vtkDataArray.newInstance({ name: "fraction", values: fractions }));
      data.modified();
    }
    if (colours !== this.shown.colours) {
      this.faceMapper.setLookupTable(lookupTable(colours));
      // Magma starts from black.
      const grey = colours === "magma" ? 0.9 : 0.05;
      this.edges.getProperty().setColor(grey, grey, grey);
    }
    this.shown = { surface, fractions, colours };
    this.setClip(clip);
  }

  private setSurface({ points, triangles, lines, mesh }: Surface): void {
    const [faces, edges] = [vtkPolyData.newInstance(), vtkPolyData.newInstance()];
    faces.getPoints().setData(Float32Array.from(points), 3);
    faces.getPolys().setData(triangles);
    edges.setPoints(faces.getPoints());
    edges.getLines().setData(lines);
    this.faceMapper.setInputData(faces);
    this.edgeMapper.setInputData(edges);
    this.faces.getProperty().setLighting(mesh.dim === 3);
    this.faces.getProperty().set(mesh.dim === 3 ? { ambient: 0.62, diffuse: 0.42 } : { ambient: 0, diffuse: 1 });
  }

  private setClip(clip: Clip | undefined): void {
    if (clip) {
      const on = (value: number): [number, number, number] => ORIGIN.with(clip.axis, value) as [number, number, number];
      this.plane.setOrigin(on(clip.at));
      this.plane.setNormal(on(-clip.sign));
    }
    for (const mapper of [this.faceMapper, this.edgeMapper]) {
      if (clip && mapper.getNumberOfClippingPlanes() === 0) mapper.addClippingPlane(this.plane);
      if (!clip && mapper.getNumberOfClippingPlanes() > 0) mapper.removeAllClippingPlanes();
    }
  }
}

/** A WebGL picture of a mesh's surface and, if it is cut, of its section. */
export class Scene {
  private readonly window = vtkRenderWindow.newInstance();
  private readonly canvas = vtkOpenGLRenderWindow.newInstance();
  private readonly renderer = vtkRenderer.newInstance({ background: [1, 1, 1] });
  private readonly drawings = [new Drawing(), new Drawing()];

  constructor(container: HTMLElement) {
    this.window.addRenderer(this.renderer);
    this.window.addView(this.canvas);
    this.canvas.setContainer(container);
    this.renderer.getActiveCamera().setParallelProjection(true);
    for (const { faces } of this.drawings) this.renderer.addActor(faces);
    for (const { edges } of this.drawings) this.renderer.addActor(edges);
  }

  /** `fractions` gives each layer's points their places on the colour scale, from 0 to 1. */
  draw(
    layers: readonly Layer[],
    fractions: readonly Float32Array[],
    colours: ColourMap,
    meshLines: boolean,
    view: Projection,
  ): void {
    for (const [i, drawing] of this.drawings.entries()) {
      const visible = i < layers.length && layers[i].surface.points.length > 0;
      if (visible) drawing.set(layers[i], fractions[i], colours);
      drawing.faces.setVisibility(visible);
      drawing.edges.setVisibility(visible && meshLines);
      // Lifted by a pixel or two, so that the faces do not hide their own edges.
      drawing.edges.setPosition(...along(ORIGIN, view.toward, Math.max(1.5 / view.scale, 1e-5)));
    }
    this.look(view);
    this.canvas.setSize(Math.round(view.width * devicePixelRatio), Math.round(view.height * devicePixelRatio));
    this.window.render();
  }

  private look({ centre, toward, up, scale, height }: Projection): void {
    const camera = this.renderer.getActiveCamera();
    const focus = along(centre, toward, -dot(centre, toward));
    camera.setFocalPoint(...focus);
    camera.setPosition(...along(focus, toward, DISTANCE));
    camera.setViewUp(...up);
    camera.setParallelScale(height / scale / 2);
    camera.setClippingRange(DISTANCE / 2, 1.5 * DISTANCE);
  }
}
