"use client";

import {
  Bar,
  CartesianGrid,
  BarChart as Chart,
  ReferenceLine,
  ResponsiveContainer,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";

export interface BarPoint {
  tick: string;
  label: string;
  /** Sets only the bar's height. People read `text`. */
  height: number;
  text: string;
  onOpen?(): void;
}

const AXIS = { tickLine: false, axisLine: false, tick: { fill: "var(--muted)", fontSize: 11 } };
const compact = new Intl.NumberFormat("en-US", { notation: "compact" });

export function BarChart({
  label,
  points,
  limit,
  endsRunning = true,
}: {
  label: string;
  points: BarPoint[];
  limit?: { height: number; label: string };
  /** The last bar is a period that is still running. */
  endsRunning?: boolean;
}) {
  const data = points.map(({ tick, height }, index) => ({
    tick,
    height,
    fillOpacity: endsRunning && index === points.length - 1 ? 0.45 : 1,
  }));
  return (
    <div
      role="img"
      aria-label={`${label}. ${points.map((point) => `${point.label}: ${point.text}`).join("; ")}`}
      className="h-40"
    >
      <ResponsiveContainer initialDimension={{ width: 320, height: 160 }}>
        <Chart data={data} accessibilityLayer={false} margin={{ top: 6, right: 0, bottom: 0, left: 0 }}>
          <CartesianGrid vertical={false} stroke="var(--line)" />
          <XAxis dataKey="tick" height={22} {...AXIS} />
          <YAxis
            width={36}
            allowDecimals={false}
            tickFormatter={(value: number) => compact.format(value)}
            {...AXIS}
          />
          <Tooltip
            cursor={{ fill: "var(--sunken)" }}
            isAnimationActive={false}
            content={({ activeIndex }) => {
              const point = points[Number(activeIndex)];
              return (
                <div className="rounded-md bg-ink px-2.5 py-1.5 text-surface text-xs">
                  {point?.label}
                  <div className="font-semibold">{point?.text}</div>
                </div>
              );
            }}
          />
          <Bar
            dataKey="height"
            fill="var(--accent)"
            radius={[3, 3, 0, 0]}
            maxBarSize={36}
            isAnimationActive={false}
            cursor={points[0]?.onOpen && "pointer"}
            onClick={(_bar, index) => points[index]?.onOpen?.()}
          />
          {limit && (
            <ReferenceLine
              y={limit.height}
              ifOverflow="extendDomain"
              stroke="var(--muted)"
              strokeDasharray="4 4"
              label={{ value: limit.label, position: "insideTopLeft", fill: "var(--muted)", fontSize: 11 }}
            />
          )}
        </Chart>
      </ResponsiveContainer>
    </div>
  );
}
