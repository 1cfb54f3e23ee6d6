namespace SemFunctional.Reports;

/// <summary>A point or a direction; y grows downwards.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => double.Hypot(X, Y);

    public Point Unit => Length > 0 ? this * (1 / Length) : new(1, 0);

    /// <summary>The direction turned a quarter: down becomes left.</summary>
    public Point Normal => new(-Y, X);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator *(Point a, double factor) => new(a.X * factor, a.Y * factor);

    public Point Towards(Point other, double share) => this + ((other - this) * share);
}

internal readonly record struct Box(double Left, double Top, double Right, double Bottom)
{
    public double Width => Right - Left;

    public double Height => Bottom - Top;

    public Point Centre => new((Left + Right) / 2, (Top + Bottom) / 2);

    public static Box Around(Point centre, double width, double height) =>
        new(centre.X - (width / 2), centre.Y - (height / 2), centre.X + (width / 2), centre.Y + (height / 2));

    public bool Contains(Point point) => point.X > Left && point.X < Right && point.Y > Top && point.Y < Bottom;

    public bool Overlaps(Box other) => Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;

    public Box Grow(double margin) => new(Left - margin, Top - margin, Right + margin, Bottom + margin);

    public Box Union(Box other) =>
        new(Math.Min(Left, other.Left), Math.Min(Top, other.Top), Math.Max(Right, other.Right), Math.Max(Bottom, other.Bottom));
}

/// <summary>A cubic Bézier curve from A to D.</summary>
internal sealed record Curve(Point A, Point B, Point C, Point D)
{
    /// <summary>Points a few pixels apart, for finding what the curve crosses.</summary>
    public Point[] Trace => field ??= Sample(8 + (int)(((B - A).Length + (C - B).Length + (D - C).Length) / 4));

    /// <summary>An arc whose control points lie <paramref name="bend"/> to one side, and <paramref name="lead"/> in from each end.</summary>
    public static Curve Arc(Point from, Point to, double bend, double lead)
    {
        var along = (to - from).Unit;
        return new(from, from + (along * lead) + (along.Normal * bend), to - (along * lead) + (along.Normal * bend), to);
    }

    public Point At(double t) => Blossom(t, t, t);

    public Curve Between(double start, double end) => new(At(start), Blossom(start, start, end), Blossom(start, end, end), At(end));

    /// <summary>De Casteljau's construction with its own parameter at each step.</summary>
    private Point Blossom(double r, double s, double t)
    {
        var (ab, bc, cd) = (A.Towards(B, r), B.Towards(C, r), C.Towards(D, r));
        return ab.Towards(bc, s).Towards(bc.Towards(cd, s), t);
    }

    private Point[] Sample(int steps) => [.. Enumerable.Range(0, steps + 1).Select(step => At(step / (double)steps))];
}
