namespace LinkSim.Soak;

/// <summary>So many errors in so many bits, taken as independent events.</summary>
internal readonly record struct ErrorRate(long Errors, long Bits)
{
    private const double Miss = 0.05,
        Sigmas = 1.6448536;
    private const int MostSummed = 500;

    public double? Measured => Bits > 0 ? (double)Errors / Bits : null;

    /// <summary>The rate at which as few errors as these would be seen one time in twenty.</summary>
    public double? UpperBound => Bits > 0 ? UpperMean(Errors) / Bits : null;

    public override string ToString()
    {
        if (Bits == 0)
        {
            return "not measured";
        }

        string measured = Errors == 0 ? "0" : FormattableString.Invariant($"{Measured:0.0e0}");
        return FormattableString.Invariant($"{measured}; 95 % bound {RoundedUp(UpperBound ?? 0):0.0e0}");
    }

    private static double RoundedUp(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Math.Ceiling(value / unit) * unit;
    }

    /// <summary>
    /// The one-sided limit on a Poisson mean: by bisection, or for many errors by Wilson and Hilferty's approximation,
    /// which is then good to 1e-5.
    /// </summary>
    private static double UpperMean(long count)
    {
        double n = count + 1.0,
            estimate = n * Math.Pow(1 - (1 / (9 * n)) + (Sigmas / (3 * Math.Sqrt(n))), 3),
            low = 0.9 * estimate,
            high = 1.1 * estimate;
        while (count <= MostSummed && high - low > 1e-9)
        {
            estimate = (low + high) / 2;
            double term = Math.Exp(-estimate),
                atMost = term;
            for (int k = 1; k <= count; k++)
            {
                atMost += term *= estimate / k;
            }

            (low, high) = atMost > Miss ? (estimate, high) : (low, estimate);
        }

        return estimate;
    }
}
