"""The uncertainty of a WindCube v2 or v2.1's 10-minute speeds.

    tables          the four tables by CNR and availability (section 4.4)
    records         each record's uncertainty, and totals over months, speeds or heights (section 4.4.5)
    target          re-admitting values to meet a monthly availability (sections 4.4.4 and 4.4.5)
    reconstruction  wind from lines of sight (section 3.4), and its uncertainty (sections 7.1 and 7.2)
    precision       one unit's precision, from two side by side (sections 7.3 and 9.1)
    inflow          the inflow angle by sector (section 8.1.2)

References
----------
Black (Vaisala), "WindCube Data Filtering Guidelines", revision 1.3, 2022. Every section, equation and table
cited in this folder is from it.
"""
