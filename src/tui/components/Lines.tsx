import { Box, type BoxProps, type DOMElement } from 'ink'
import { useContext, useLayoutEffect, useRef, type ReactElement } from 'react'
import { Layers, type Layer } from '../terminal/canvas.tsx'

/** Takes a place in Ink's layout, in which the canvas lays finished lines. */
export function Lines({ lines, placing, hasCursor, ...box }: Omit<Layer, 'box'> & BoxProps): ReactElement {
  const layers = useContext(Layers)
  const ref = useRef<DOMElement>(null)
  useLayoutEffect(() => {
    const layer = { box: ref.current!, lines, placing, hasCursor }
    layers.add(layer)
    return () => void layers.delete(layer)
  })
  return <Box ref={ref} height={placing ? 0 : lines.length} flexShrink={0} {...box} />
}

/** Puts the terminal's cursor this far into the box around it. */
export function Cursor({ cell }: { cell: number }): ReactElement {
  return <Lines lines={[]} position="absolute" marginLeft={cell} hasCursor />
}
